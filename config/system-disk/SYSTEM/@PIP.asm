; CP/M's PIP: copies and joins files.
#include "firmware.inc"

        org     100h
        firmware "cpm.pip"
