; Closes the gaps between a drive's files.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.compact"
