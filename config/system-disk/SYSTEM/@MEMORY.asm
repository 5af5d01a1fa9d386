; Shows or chooses the memory map that CP/M's programs get.
#include "firmware.inc"

        org     100h
        firmware "cpm.memory"
