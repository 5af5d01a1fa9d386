; The boot code that Command 0 sends (MDZ/OS manual §4.1). The PROM puts it at 0000H.
#include "firmware.inc"

        org     0
        firmware "executive.boot"
