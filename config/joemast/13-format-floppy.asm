; Command 13, FORMAT FLOPPY DISK (§4.14): one track for each call. The answer is ready to send again.

floppy_size_code        equ     2
floppy_unit             equ     3       ; 0-3 for drives 1-4, and 4 more on the second side
floppy_fill             equ     4
floppy_code             equ     5
floppy_track            equ     6
floppy_tracks_left      equ     7

floppy_bad_size_code    equ     4
floppy_bad_drive        equ     5
first_call              equ     0FFh
units_per_side          equ     4

format_floppy:
        call    format_one_track
        ld      (ix+floppy_code), a
        ret

format_one_track:
        ld      a, (ix+floppy_size_code)
        sub     'A'
        out     (format_density), a
        cp      3
        ld      a, floppy_bad_size_code
        ret     nc

        ld      b, units_per_side
        ld      a, (ix+floppy_track)
        cp      first_call
        jr      z, check_unit
        ld      b, 2 * units_per_side
check_unit:
        ld      a, (ix+floppy_unit)
        cp      b
        ld      a, floppy_bad_drive
        ret     nc
        ld      a, (ix+floppy_unit)
        and     units_per_side - 1
        ld      b, a                    ; the unit of the first side
        inc     a
        out     (disk_drive), a
        ld      a, (ix+floppy_fill)
        out     (format_fill), a

        ld      a, claim_formatter
        call    order_formatter
        ret     nz
        ld      a, (ix+floppy_track)
        cp      first_call
        jr      nz, next_track
        ld      a, start_format
        call    order_formatter
        ret     nz
next_track:
        ld      a, format_next_track
        call    order_formatter
        ret     nz

        in      a, (format_side)
        add     a, a
        add     a, a
        add     a, b
        ld      (ix+floppy_unit), a
        in      a, (format_track)
        ld      (ix+floppy_track), a
        in      a, (format_tracks_left)
        ld      (ix+floppy_tracks_left), a
        xor     a
        ret

; Has the formatter carry out order A. Gives its code in A, and Z if that is 0.
order_formatter:
        out     (format_order), a
        in      a, (format_order)
        or      a
        ret
