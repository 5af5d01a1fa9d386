; Command 9, DRIVE LOCK (§4.10): fetching the table locks it, and storing it unlocks it. The table
; travels in the command string.

drives_operation        equ     2
drives_code             equ     3
drives_table            equ     4

drive_lock:
        call    move_drive_locks
        ld      (ix+drives_code), a
        or      a
        ret     nz
        ld      a, drives_table
        call    command_byte
        ex      de, hl
        ld      hl, drive_locks
        ld      bc, drive_count
        ldir
        ret

move_drive_locks:
        ld      a, (ix+drives_operation)
        cp      2
        ld      hl, drive_operations
        jp      c, jump_through
        ld      a, table_bad_argument
        ret

drive_operations:
        dw      fetch_drive_locks, store_drive_locks

fetch_drive_locks:
        ld      hl, drive_table_lock
        jp      take_lock

; Stores the whole table, or nothing if any change is not the slave's to make.
store_drive_locks:
        ld      hl, drive_table_lock
        call    give_up_lock
        ret     nz
        ld      c, 1
check_next_drive:
        call    compare_drive_lock
        call    nz, check_drive_change
        ld      a, table_bad_argument
        ret     nz
        inc     c
        ld      a, c
        cp      drive_count + 1
        jr      nz, check_next_drive

        ld      c, drive_count
change_next_drive:
        call    compare_drive_lock
        call    nz, change_drive_lock
        dec     c
        jr      nz, change_next_drive
        xor     a
        ret

; For drive C: gives the byte that the slave wants in B, its lock in HL, and Z if they are the same.
compare_drive_lock:
        ld      a, c
        add     a, drives_table - 1
        call    command_byte
        ld      b, (hl)
        ld      hl, drive_locks - 1
        ld      e, c
        add     hl, de
        ld      a, b
        cp      (hl)
        ret

change_drive_lock:
        ld      (hl), b
        ld      de, drive_count
        add     hl, de
        ld      a, (slave)
        ld      (hl), a
        ret

; Z if the slave may change drive C's lock, at HL, to B. Keeps BC.
check_drive_change:
        in      a, (caller_is_operator)
        or      a
        jr      nz, check_lock_value
        call    drive_admits
        ret     nz
        ld      a, b
        or      a
        ret     z
        inc     a                       ; being_formatted
        jr      z, ask_for_drive
        ld      a, (slave)
        cp      b
        ret     nz
ask_for_drive:
        ld      a, c
        out     (disk_drive), a
        ld      a, judge_drive
        jp      order_disk

; An operator may lock a drive for any slave.
check_lock_value:
        ld      a, b
        cp      being_formatted
        ret     z
        in      a, (slave_count)
        cp      b
        sbc     a, a
        ret
