; Soroc terminals: ESC * clears, ESC = addresses.
#include "microdoz-configure.inc"

        configure 2, 1Bh, 2Ah, 3Dh
#include "microdoz-io.inc"
