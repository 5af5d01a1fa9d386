; CP/M's STAT: files, drives and devices.
#include "firmware.inc"

        org     100h
        firmware "cpm.stat"
