; The monitor, by its name on the boot disk (MDZ/OS manual §1.3.4). It is M2D00M.
#include "firmware.inc"

        org     2D00h
        firmware "microdoz.monitor"
