; Overlays an I/O file (MDZ/OS manual §2.5).
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.olay2"
