; CP/M's XSUB: lets a .SUB file answer programs too.
#include "firmware.inc"

        org     100h
        firmware "cpm.xsub"
