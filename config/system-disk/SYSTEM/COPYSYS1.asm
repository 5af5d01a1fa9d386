; Copies the files that SYS1FILE lists to SYSTEM1.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.copysys1"
