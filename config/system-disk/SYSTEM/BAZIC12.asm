; baZic with 12 digits.
#include "firmware.inc"
#include "bazic.inc"

start:
        firmware "bazic.start-12"
restart:
        firmware "bazic.restart-12"
resume:
        firmware "bazic.resume-12"
