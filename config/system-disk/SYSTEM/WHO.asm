; Lists who is at each slave.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.who"
