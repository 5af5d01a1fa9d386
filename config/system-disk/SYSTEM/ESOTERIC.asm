; Leaves MicroDoZ for ESOTERIC: ESOTERIC [command]
#include "firmware.inc"

        org     100h
        firmware "multidos.esoteric"
