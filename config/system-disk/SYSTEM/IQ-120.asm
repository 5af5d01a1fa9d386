; The Soroc IQ-120: ESC + clears, ESC = addresses.
#include "microdoz-configure.inc"

        configure 2, 1Bh, 2Bh, 3Dh
#include "microdoz-io.inc"
