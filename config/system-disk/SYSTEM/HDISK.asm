; HDISK (MDZ/OS manual §1.3.4) added the hard disk's drivers to the master's MicroDoZ. Here the
; master's disk controller has them from the start, so this asks it which hard drives are ready.

calls           equ     5
print_message   equ     15
direct_command  equ     0F058h
hard_drive_size equ     35              ; the master's command

        org     100h
        ld      a, 5
next_drive:
        ld      (drive), a
        add     a, '0'
        ld      (drive_digit), a
        xor     a                       ; a size of 0 only asks
        ld      (megabytes), a
        ld      de, question
        call    direct_command
        ld      a, (megabytes)
        or      a
        call    nz, show_drive
        ld      a, (drive)
        inc     a
        cp      9
        jr      nz, next_drive
        ret

; A is its size, which has two digits.
show_drive:
        ld      hl, size_digits
        ld      (hl), '0' - 1
count_tens:
        inc     (hl)
        sub     10
        jr      nc, count_tens
        add     a, '0' + 10
        inc     hl
        ld      (hl), a
        ld      hl, message
        ld      c, print_message
        jp      calls

question:
        db      hard_drive_size, 0
drive:  db      0
megabytes:
        ds      29, 0
message:
        db      "HARD DRIVE "
drive_digit:
        db      "5 IS READY: "
size_digits:
        db      "00 MEGABYTES", 0Dh, 0Ah, 0
