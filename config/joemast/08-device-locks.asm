; Command 8, DEVICE LOCKS (§4.9): fetching a buffer locks it, and storing it unlocks it.

buffer_operation        equ     2
buffer_number           equ     3
buffer_code             equ     4

device_locks:
        call    move_buffer
        ld      (ix+buffer_code), a
        ret

move_buffer:
        ld      a, (ix+buffer_number)
        or      (ix+buffer_operation)
        cp      2
        ld      a, table_bad_argument
        ret     nc
        ld      a, (ix+buffer_number)
        add     a, a
        add     a, (ix+buffer_operation)
        ld      hl, buffer_operations
        jp      jump_through

buffer_operations:
        dw      fetch_io_table, store_io_table, fetch_user_buffer, store_user_buffer

fetch_io_table:
        ld      hl, io_table_lock
        call    take_lock
        ld      hl, io_lock_table
        jr      send_buffer

fetch_user_buffer:
        ld      hl, user_buffer_lock
        call    take_lock
        ld      hl, user_buffer
send_buffer:
        ret     nz
        ld      bc, lock_buffer_size
        call    send_data
        xor     a
        ret

store_user_buffer:
        ld      bc, lock_buffer_size
        call    expect_data
        ld      hl, user_buffer_lock
        call    give_up_lock
        ret     nz
        ld      hl, user_buffer
receive_buffer:
        ld      bc, lock_buffer_size
        call    receive_data
        xor     a
        ret

; Any slave may take a free shared device or let go of its own. The rest is for operators.
store_io_table:
        ld      bc, lock_buffer_size
        call    expect_data
        ld      hl, io_table_lock
        call    give_up_lock
        ret     nz
        in      a, (caller_is_operator)
        or      a
        jr      nz, accept_io_table
        ld      hl, sector_buffer
        call    receive_data
        ld      c, 0
check_next_device:
        push    hl
        call    check_device_change
        pop     hl
        ld      a, table_bad_argument
        ret     nz
        inc     hl
        inc     hl
        inc     c
        jr      nz, check_next_device
accept_io_table:
        ld      hl, io_lock_table
        jr      receive_buffer

; Z if the slave may give device C the state and the holder that are at HL. Keeps C.
check_device_change:
        ld      a, (hl)
        inc     hl
        ld      b, (hl)
        push    af
        call    device_entry
        pop     de
        cp      d
        ret     nz
        ld      a, b
        cp      (hl)
        ret     z
        ld      a, d
        call    is_lockable
        ret     nz
        call    admit
        ret     nz
        or      b
        ret     z
        ld      a, (slave)
        cp      b
        ret
