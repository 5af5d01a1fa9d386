; CP/M's SPOOL. Lists the printers and jobs, and changes jobs.
#include "firmware.inc"

        org     100h
        firmware "cpm.spool"
