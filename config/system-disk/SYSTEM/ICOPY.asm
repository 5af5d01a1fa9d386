; Copies a whole drive onto another.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.icopy"
