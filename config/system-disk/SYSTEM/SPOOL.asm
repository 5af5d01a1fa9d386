; Lists the printers and jobs, and changes jobs.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.spool"
