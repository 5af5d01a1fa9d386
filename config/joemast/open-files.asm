; The table of open files. Each of the four operations gives Command 3's code in A, and changes only
; the slave's own entries. The host calls unlock_file too, when an operator breaks a lock.

open_file_drive         equ     2       ; within an entry, after the handle
open_file_locked        equ     5

; Opens the file at address DE of drive C. Gives its handle in BC, or 0.
open_file:
        push    de
        push    bc
        ld      bc, 0
        call    find_own_file           ; a free entry has handle 0
        pop     bc
        pop     de
        jr      nz, no_room_for_file
        push    hl
        push    de
        push    bc
        call    find_place
        call    nz, new_handle
        pop     hl
        ld      a, l
        pop     de
        pop     hl
        ld      (hl), c
        inc     hl
        ld      (hl), b
        inc     hl
        ld      (hl), a
        inc     hl
        ld      (hl), e
        inc     hl
        ld      (hl), d
        xor     a
        ret
no_room_for_file:
        ld      bc, 0
        ld      a, file_no_room
        ret

; These three work on the file whose handle is BC.
lock_file:
        call    unlock_file
        or      a
        ret     nz
mark_locked:
        call    find_own_file
        ld      a, file_ok
        ret     nz
        ld      de, open_file_locked
        add     hl, de
        ld      (hl), 1
        ret

unlock_file:
        call    find_opened
        ret     nz
        call    find_locker
        ld      a, file_ok
        ret     nz
        push    hl
        call    own_files
        ex      de, hl
        pop     hl
        push    hl
        sbc     hl, de
        ld      de, files_per_slave * open_file_size
        or      a
        sbc     hl, de                  ; carry if that entry is one of the slave's own
        pop     hl
        ld      a, file_locked
        ret     nc
        ld      de, open_file_locked
        add     hl, de
        xor     a
        ld      (hl), a
        ret

close_file:
        call    find_opened
        ret     nz
        ld      de, open_file_locked
        add     hl, de
        ld      a, (hl)
        ld      e, open_file_locked + 1
clear_entry:
        ld      (hl), 0
        dec     hl
        dec     e
        jr      nz, clear_entry
        or      a
        ret     z
        jr      mark_locked             ; it keeps the lock if it has opened the file twice

; Z and the slave's first entry for the file in HL, or else a code in A. Keeps BC.
find_opened:
        ld      a, b
        or      c
        jr      z, not_opened
        call    find_own_file
        ret     z
not_opened:
        ld      a, file_bad_address
        or      a
        ret

; Gives the slave's entries in HL, and no carry. Keeps BC.
own_files:
        ld      a, (slave)
        dec     a
        ld      h, a
        ld      l, 0
        srl     h
        rr      l
        srl     h
        rr      l                       ; 64 bytes for each slave
        ld      de, open_files
        add     hl, de
        ret

; Z and HL at the slave's first entry with handle BC, if it has one. Keeps BC.
find_own_file:
        call    own_files
        ld      de, files_per_slave

; Z and HL at the first entry with handle BC among the DE entries from HL. Keeps BC.
find_handle:
        ld      a, (hl)
        cp      c
        jr      nz, other_handle
        inc     hl
        ld      a, (hl)
        dec     hl
        cp      b
        ret     z
other_handle:
        call    next_open_file
        jr      nz, find_handle
not_found:
        or      1
        ret

; Moves HL to the next entry and counts DE down, giving Z when none is left. Keeps BC.
next_open_file:
        ld      a, l
        add     a, open_file_size
        ld      l, a
        jr      nc, count_open_file
        inc     h
count_open_file:
        dec     de
        ld      a, d
        or      e
        ret

; Z and HL at the entry that has locked handle BC, if any has. Keeps BC.
find_locker:
        ld      hl, open_files
        ld      de, max_slaves * files_per_slave
next_opener:
        call    find_handle
        ret     nz
        push    hl
        push    de
        ld      de, open_file_locked
        add     hl, de
        ld      a, (hl)
        pop     de
        pop     hl
        dec     a
        ret     z
        call    next_open_file
        jr      nz, next_opener
        jr      not_found

; Z and its handle in BC, if anyone has the file at address DE of drive C open.
find_place:
        ld      hl, open_files + open_file_drive
next_place:
        ld      a, (hl)
        cp      c
        jr      nz, other_place
        inc     hl
        ld      a, (hl)
        inc     hl
        ld      b, (hl)
        dec     hl
        dec     hl
        cp      e
        jr      nz, other_place
        ld      a, b
        cp      d
        jr      nz, other_place
        dec     hl
        ld      b, (hl)
        dec     hl
        ld      c, (hl)
        ret
other_place:
        ld      a, l
        add     a, open_file_size
        ld      l, a
        jr      nc, next_place
        inc     h
        ld      a, h
        cp      hi(last_handle)         ; the table ends with a page
        jr      nz, next_place
        jr      not_found

; Gives a handle that is not in use in BC. They go round, so that a stale one names no other file.
new_handle:
        ld      bc, (last_handle)
        inc     bc
        ld      (last_handle), bc
        ld      a, b
        or      c
        jr      z, new_handle
        ld      hl, open_files
        ld      de, max_slaves * files_per_slave
        call    find_handle
        jr      z, new_handle
        ret
