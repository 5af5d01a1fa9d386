; Command 7, SEARCH DISK TABLE (§4.8): do other slaves have the segment that starts there?

search_items            equ     2
search_drive            equ     3
search_offset           equ     4       ; word
search_code             equ     6

search_not_found        equ     0
search_bad_argument     equ     1
search_not_locked       equ     2
search_found            equ     3
search_found_locked     equ     4

entry_lock              equ     6       ; within a disk table entry

search_disk_table:
        ld      (ix+search_code), search_bad_argument
        ld      a, (ix+search_items)
        dec     a
        ret     nz
        ld      a, (ix+search_drive)
        and     ~double_density & 0FFh
        ret     z
        cp      last_hard_drive + 1
        ret     nc
        ld      (ix+search_code), search_not_locked
        ld      a, (slave)
        ld      hl, disk_table_lock
        cp      (hl)
        ret     nz

        ld      (ix+search_code), search_not_found
        ld      hl, disk_tables
        ld      c, 1                    ; the slave whose entries these are
search_slave:
        ld      b, logical_drives
search_entry:
        push    bc
        push    hl
        ld      a, (slave)
        cp      c
        call    nz, note_if_assigned
        pop     hl
        pop     bc
        ld      de, entry_size
        add     hl, de
        djnz    search_entry
        inc     c
        ld      a, c
        cp      max_slaves + 1
        jr      nz, search_slave
        ret

; Raises the answer's code if the entry at HL has the place that is sought.
note_if_assigned:
        push    hl
        call    entry_has_place
        pop     hl
        ret     nc
        ld      de, entry_lock
        add     hl, de
        ld      a, (hl)
        add     a, search_found         ; the controller leaves a lock byte 0 or 1
        cp      (ix+search_code)
        ret     c
        ld      (ix+search_code), a
        ret

; Carry if the entry at HL has the place that is sought. A floppy's has its whole drive.
entry_has_place:
        ld      a, (ix+search_drive)
        and     ~double_density & 0FFh
        xor     (hl)
        ret     nz
        ld      a, (hl)
        call    is_floppy
        ret     c
        inc     hl
        ld      c, (hl)                 ; minus its size
        inc     hl
        ld      b, (hl)
        inc     hl
        inc     hl
        ld      e, (hl)                 ; its offset
        inc     hl
        ld      d, (hl)
        ld      l, (ix+search_offset)
        ld      h, (ix+search_offset+1)
        sbc     hl, de
        ccf
        ret     nc
        add     hl, bc
        ccf
        ret
