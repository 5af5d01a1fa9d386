; Command 14, DISPATCH I/O (§4.15): input and output on a device that is not the slave's own.

io_operation            equ     2
io_device               equ     3
io_origin               equ     4
io_code                 equ     5
io_count                equ     6
io_data                 equ     7
burst_size              equ     26

dispatch_io:
        call    perform_io
        ld      (ix+io_code), a
        ret

perform_io:
        ld      a, (ix+io_operation)
        cp      5
        ld      a, io_bad_operation
        ret     nc
        ld      a, (slave)
        cp      (ix+io_origin)
        ld      a, io_bad_slave
        ret     nz
        ld      hl, io_table_lock
        call    lock_excludes
        ld      a, io_table_locked
        ret     c
        ld      c, (ix+io_device)
        ld      a, (ix+io_operation)
        ld      hl, io_operations
        jp      jump_through

; "Panic" looks for a Control-C, which is to take a key if there is one.
io_operations:
        dw      do_output, do_input, do_input, input_status, output_status

do_output:
        call    reach_output
        ret     nz
        call    lock_by_use
        ld      a, io_data
        call    command_byte
        ld      a, (ix+io_count)
        cp      burst_size
        jr      c, send_burst
        ld      a, burst_size
send_burst:
        ld      c, a
        ld      b, 0
        call    set_dma
        ld      a, send_memory
        out     (device_order), a
        in      a, (device_taken)
        ld      c, a
        ld      a, (ix+io_count)
        sub     c
        ret     z

        ld      (ix+io_count), a        ; what is left is answered ready to send again
        ld      a, c
        or      a
        ld      a, io_not_ready
        ret     z
        ld      e, l
        ld      d, h
        add     hl, bc
        ld      a, burst_size
        sub     c
        jr      z, burst_incomplete
        ld      c, a
        ldir
burst_incomplete:
        ld      a, io_burst_incomplete
        ret

output_status:
        call    reach_output
        ret     nz
        bit     is_full, b
        ret     z
        ld      a, io_not_ready
        ret

do_input:
        call    input_status
        or      a
        ret     nz
        in      a, (console_data)
        ld      (ix+io_data), a
        ld      (ix+io_count), 1
        xor     a
        ret

; Only the master's keyboard ever has a key: nobody types at its other ports, and slaves' keyboards
; are private.
input_status:
        ld      (ix+io_count), 0
        call    choose_device
        call    split_device
        jr      c, slave_input_status
        ld      a, io_illegal_device
        bit     0, c                    ; odd numbers are outputs
        ret     nz
        ld      a, io_wrong_parallel_mode
        bit     is_output_only, b
        ret     nz
        call    admit
        ret     nz
        ld      a, c
        cp      master_keyboard
        jr      nz, no_key
        in      a, (console_keys)
        or      a
        ld      a, io_ok
        ret     nz
no_key: ld      a, io_not_ready
        ret

slave_input_status:
        ld      e, a
        ld      a, io_bad_slave
        bit     is_present, b
        ret     z
        ld      a, io_illegal_device
        bit     0, c
        ret     nz
        ld      a, e
        cp      local_parallel_input
        ld      a, io_wrong_parallel_mode
        ret     z
        ld      a, (slave)
        cp      d
        jr      z, no_key
        ld      a, io_not_shared
        ret
