; CP/M's DUMP: a file in hexadecimal.
#include "firmware.inc"

        org     100h
        firmware "cpm.dump"
