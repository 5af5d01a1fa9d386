; Lists MicroDoZ's commands. Like the other utilities, it loads clear of most programs.
#include "firmware.inc"

        org     0D800h
        firmware "microdoz.help"
