; Reads every sector of a hard drive, and reports the bad ones.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.maphd"
