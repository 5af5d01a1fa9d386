; Brings back erased and overwritten files.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.unerase"
