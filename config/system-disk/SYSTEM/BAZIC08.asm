; baZic with 8 digits.
#include "firmware.inc"
#include "bazic.inc"

start:
        firmware "bazic.start-8"
restart:
        firmware "bazic.restart-8"
resume:
        firmware "bazic.resume-8"
