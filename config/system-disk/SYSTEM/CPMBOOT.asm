; BOOTCPM, by the name that MDZ/OS manual §1.1 gives it.
#include "firmware.inc"

        org     100h
        firmware "cpm.boot"
