; Copies files, by name, wild card or list.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.copyfile"
