; ASSIGN under CP/M: shows the drives, or puts a segment on one.
#include "firmware.inc"

        org     100h
        firmware "cpm.assign"
