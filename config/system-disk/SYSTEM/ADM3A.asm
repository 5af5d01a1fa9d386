; The Lear Siegler ADM-3A: Control-Z clears, ESC = addresses.
#include "microdoz-configure.inc"

        configure 1, 1Ah, 0, 3Dh
#include "microdoz-io.inc"
