; The pattern for I/O overlays. Its CRT is the Z19, as MDZ/OS manual §2.8 expects.
#include "microdoz-configure.inc"

        configure 2, 1Bh, 45h, 59h
#include "microdoz-io.inc"
