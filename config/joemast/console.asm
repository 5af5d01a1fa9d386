; The master's CRT.

; Prints "SLAVE 3 BOOTED", unless TKEYF's quiet flag is set (§3.2, §4.11).
announce_boot:
        ld      hl, settings_name
        call    read_system_file
        jr      nz, print_announcement
        ld      a, (sector_buffer + 1)
        or      a
        ret     nz
print_announcement:
        ld      hl, slave_text
        call    print_text
        ld      a, (slave)
        call    print_number
        ld      hl, booted_text

; Prints the text at HL, up to a 0.
print_text:
        ld      a, (hl)
        or      a
        ret     z
        out     (console_data), a
        inc     hl
        jr      print_text

; Prints A, which is below 100, in decimal.
print_number:
        ld      b, '0' - 1
count_tens:
        inc     b
        sub     10
        jr      nc, count_tens
        ld      c, a
        ld      a, b
        cp      '0'
        jr      z, print_units
        out     (console_data), a
print_units:
        ld      a, '0' + 10
        add     a, c
        out     (console_data), a
        ret

settings_name:
        db      "TKEYF   "
slave_text:
        db      "SLAVE ", 0
booted_text:
        db      " BOOTED", 0Dh, 0Ah, 0
