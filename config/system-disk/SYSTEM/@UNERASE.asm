; CP/M's UNERASE. Brings back erased and overwritten files.
#include "firmware.inc"

        org     100h
        firmware "cpm.unerase"
