; The Intertec Intertube: Control-L clears, ESC Y addresses.
#include "microdoz-configure.inc"

        configure 1, 0Ch, 0, 59h
#include "microdoz-io.inc"
