; CP/M's WHO. Lists who is at each slave.
#include "firmware.inc"

        org     100h
        firmware "cpm.who"
