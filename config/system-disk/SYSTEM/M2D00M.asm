; The monitor (MicroDoZ manual §7). Once it has started, this memory is free again.
#include "firmware.inc"

        org     2D00h
        firmware "microdoz.monitor"
