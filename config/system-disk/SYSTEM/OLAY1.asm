; Overlays a CRT file (MDZ/OS manual §2.4).
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.olay1"
