; Command 24, our own: Command 14's output for a whole block, all of it or none. It is here because
; it heeds the same locks.

block_output:
        call    send_block
        ld      (ix+io_code), a
        ret

send_block:
        ld      c, (ix+io_device)
        call    split_device
        jr      nc, not_a_screen
        cp      local_screen            ; a screen may take only a part, which this cannot say
        ld      a, io_illegal_device
        ret     z
not_a_screen:
        call    reach_output
        ret     nz
        call    lock_by_use
        ld      a, send_fifo
        out     (device_order), a
        in      a, (device_order)
        ret
