; The slave's MicroDoZ. Its I/O section has the ADM-3A's codes, which the automatic CRT shows.
#include "firmware.inc"
#include "microdoz-configure.inc"

        org     0DC00h
        jp      warm_boot
        jp      cold_boot               ; runs the command at 0080H
        jp      interface               ; 0005H leads here
        jp      resident                ; runs a built-in program

warm_boot:      firmware "microdoz.warm-boot"
cold_boot:      firmware "microdoz.cold-boot"
interface:      firmware "microdoz.call"
resident:       firmware "microdoz.resident"

        configure 1, 1Ah, 0, 3Dh
#include "microdoz-io.inc"
