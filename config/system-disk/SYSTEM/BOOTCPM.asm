; Leaves MicroDoZ for CP/M: BOOTCPM [COLD|WARM] [IO=FILE] [command]
#include "firmware.inc"

        org     100h
        firmware "cpm.boot"
