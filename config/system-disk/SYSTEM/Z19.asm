; The Zenith Z19: ESC E clears, ESC Y addresses.
#include "microdoz-configure.inc"

        configure 2, 1Bh, 45h, 59h
#include "microdoz-io.inc"
