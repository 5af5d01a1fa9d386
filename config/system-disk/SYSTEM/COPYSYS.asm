; Copies the files that SYSFILE lists to SYSTEM.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.copysys"
