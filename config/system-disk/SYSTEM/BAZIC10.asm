; baZic with 10 digits.
#include "firmware.inc"
#include "bazic.inc"

start:
        firmware "bazic.start-10"
restart:
        firmware "bazic.restart-10"
resume:
        firmware "bazic.resume-10"
