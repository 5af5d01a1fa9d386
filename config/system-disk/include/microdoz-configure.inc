; MicroDoZ's configure block (MicroDoZ manual §5.1): the part of the I/O section that OLAY1 replaces.
; Each sequence is a length and up to two codes, which the zeros after it also end.

configure macro clear_length, clear_1, clear_2, cursor_code
        org     0E800h
        db      24                      ; lines on a page of LI
        db      1                       ; writes are verified
        db      0                       ; no quad-density drives
        db      0                       ; LI shows system files
        db      &clear_length, &clear_1, &clear_2

        org     0E814h
        db      2, 1Bh, &cursor_code

        org     0E824h
        db      31, 31                  ; added to the row and the column, which count from 1
        db      0                       ; the length of a turnkey command, which would follow

        org     0E877h
        db      0Dh
        db      8, 20h, 8, 0            ; what rubs a character out
        endm
