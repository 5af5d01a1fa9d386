; CP/M's SUBMIT: runs the commands in a .SUB file.
#include "firmware.inc"

        org     100h
        firmware "cpm.submit"
