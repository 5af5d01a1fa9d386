; Formats a floppy.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.formatfd"
