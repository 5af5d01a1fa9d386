; Erases a hard drive and its segments.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.formatd"
