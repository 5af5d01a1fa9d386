; Says who and where the user is.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.welcome"
