; The master's I/O section, which IOEDIT edits (MDZ/OS manual §2.1). It is laid out as an overlay.
#include "microdoz-configure.inc"

        configure 1, 1Ah, 0, 3Dh
#include "microdoz-io.inc"
