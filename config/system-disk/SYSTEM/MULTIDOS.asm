; Leaves MicroDoZ for MULTIDOS: MULTIDOS [1|3|4|MAX80|ESOTERIC] [command]
#include "firmware.inc"

        org     100h
        firmware "multidos.boot"
