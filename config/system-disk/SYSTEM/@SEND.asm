; CP/M's SEND. Sends a line to another terminal.
#include "firmware.inc"

        org     100h
        firmware "cpm.send"
