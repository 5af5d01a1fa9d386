; Shows the logical drives, or puts a segment on one.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.assign"
