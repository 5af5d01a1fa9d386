; baZic with 14 digits.
#include "firmware.inc"
#include "bazic.inc"

start:
        firmware "bazic.start-14"
restart:
        firmware "bazic.restart-14"
resume:
        firmware "bazic.resume-14"
