; Leaves MicroDoZ for CP/M: BOOTCPM [COLD|WARM] [settings] [command]
#include "firmware.inc"

        org     100h
        firmware "cpm.boot"
