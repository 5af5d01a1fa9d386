; Sends a line to another terminal.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.send"
