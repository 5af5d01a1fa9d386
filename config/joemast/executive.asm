; The interrupt routine, the queue and the main task (§4).

start:  di
        ld      sp, stack_top
        ld      hl, queue
        ld      (queue_head), hl
        ld      (queue_tail), hl
        ld      a, hi(vectors)
        ld      i, a
        im      2
        jr      next_task

; Mode 2's vectors. The FIFOs put 20H on the bus.
        org     20h
vectors:
        dw      fifo_interrupt

; A slave has filled its FIFO: hold its command string, and queue its number.
fifo_interrupt:
        push    af
        push    bc
        push    de
        push    hl
        in      a, (fifo_caller)
        ld      hl, (queue_tail)
        ld      (hl), a
        inc     l
        ld      (queue_tail), hl
        call    choose_slave
        ld      c, command_to_memory
        call    move_command
        pop     hl
        pop     de
        pop     bc
        pop     af
        ei
        reti

; The main task. Interrupts wait while it carries out a command, since they would choose another FIFO.
next_task:
        di
        ld      sp, stack_top
        ld      hl, (queue_head)
        ld      a, (queue_tail)
        cp      l
        jr      nz, take_task
        ei
        halt
        jr      next_task

take_task:
        ld      a, (hl)
        inc     l
        ld      (queue_head), hl
        ld      (slave), a
        call    choose_slave
        ld      (holding_buffer), hl
        dec     hl
        push    hl
        pop     ix
        call    carry_out

        ld      hl, (holding_buffer)
        ld      c, memory_to_command
        call    move_command
wake_slave:
        ld      a, signal_attention
        out     (slave_order), a
        jr      next_task

; Chooses the FIFO of slave A, and gives its holding buffer in HL.
choose_slave:
        out     (fifo_select), a
        dec     a
        ld      l, a
        ld      h, 0
        add     hl, hl
        add     hl, hl
        add     hl, hl
        add     hl, hl
        add     hl, hl
        ld      de, holding_buffers
        add     hl, de
        ret

carry_out:
        ld      a, (ix+1)
        ld      hl, jump_table
        cp      last_in_jump_table + 1
        jr      c, jump_through
        ld      hl, host_service
        jr      run_routine

; Goes to the routine that is number A in the table at HL.
jump_through:
        ld      e, a
        ld      d, 0
        add     hl, de
        add     hl, de
        ld      a, (hl)
        inc     hl
        ld      h, (hl)
        ld      l, a

; Goes to the routine at HL, and shows it on the front panel.
run_routine:
        ld      a, l
        out     (lights), a
        ld      a, h
        out     (lights + 1), a
        jp      (hl)

jump_table:
        dw      boot_me                 ; 0
        dw      disk_access             ; 1
        dw      disk_size               ; 2
        dw      file_locking            ; 3
        dw      return_user             ; 4
        dw      fetch_disk_table        ; 5
        dw      store_disk_table        ; 6
        dw      search_disk_table       ; 7
        dw      device_locks            ; 8
        dw      drive_lock              ; 9
        dw      force_boot              ; 10
        dw      lock_disk_table         ; 11
        dw      time_of_day             ; 12
        dw      format_floppy           ; 13
        dw      dispatch_io             ; 14
        dw      printer_release         ; 15
        dw      host_service, host_service, host_service, host_service  ; 16-19
        dw      host_service, host_service, host_service, host_service  ; 20-23
        dw      block_output            ; 24
last_in_jump_table      equ     24

; The host answers the added commands itself, straight into the FIFO.
host_service:
        ld      a, ask_host
        out     (slave_order), a
        in      a, (slave_order)
        or      a
        jp      z, wake_slave
        ld      hl, illegal_command
        jr      run_routine

; Where a routine that the host has called returns to. The idle task keeps BC and E.
back_to_host:
        ld      e, a
        jp      next_task

; An illegal command reboots its slave, and so does one with the wrong amount of data.
illegal_command:
        ld      a, signal_reset
        out     (slave_order), a
        jp      next_task
