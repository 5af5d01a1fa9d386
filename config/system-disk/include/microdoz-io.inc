; MicroDoZ's I/O routines (MicroDoZ manual §5.3): the part of the I/O section that OLAY2 replaces.
; The three tables are where the appendix of the MDZ/OS manual has them, since editors patch them.

handle_panic            equ     0F003h
handle_input            equ     0F006h
handle_output           equ     0F009h
handle_input_status     equ     0F00Ch
handle_output_status    equ     0F00Fh
handle_release_all      equ     0F040h
handle_report           equ     0F074h
handle_release          equ     0F077h
break_vectors           equ     0F064h
overlay_flag            equ     0F070h
two_devices             equ     80h
control_c               equ     3
no_device               equ     0FFh

; Z if the key in A rubs out.
        org     0E880h
        push    hl
        push    bc
        ld      hl, rub_out_keys
        ld      bc, 4
        cpir
        pop     bc
        pop     hl
        ret
rub_out_keys:
        db      8, 5Fh, 11h, 7Fh

set_up_ports:
        ld      hl, port_table
next_port:
        ld      b, (hl)
        inc     b
        jr      z, ports_ready
        dec     b
        inc     hl
        ld      c, (hl)
        inc     hl
        otir
        jr      next_port
ports_ready:
        push    de
        ld      hl, line_signals
        ld      de, break_vectors
        ld      bc, 12
        ldir
        pop     de
        ld      a, 0FFh
        ld      (overlay_flag), a
        ret

; DOBREAK, where the appendix has it. Starting the overlay copies these to the executive's vectors, so
; a jump that is patched over one takes over that signal.
        org     0E8CFh
line_signals:
        db      0, 0, 0C9h              ; BREAK from the printer
        db      0, 0, 0C9h              ; BREAK from the CRT
        db      0, 0, 0C9h              ; the printer has lost its carrier
        db      0, 0, 0C9h              ; the CRT has

        org     0E900h
        jr      read_key
        jr      write_byte
        jr      look_for_key
        jr      set_up_ports
        jr      ask_input
        jr      ask_output
        jp      handle_release_all

read_key:
        push    hl
        ld      hl, input_table
        call    handle_input
finish: pop     hl
        ret     nc
        call    handle_report
        ld      a, control_c            ; so that a program that reads a failed device stops
        scf
        ret

write_byte:
        push    hl
        ld      l, a
        ld      a, control_c            ; printing it ends a printer's job
        cp      b
        ld      a, l
        set     7, a
        ld      hl, output_table
        jr      z, end_job
        call    handle_output
        jr      finish
end_job:
        call    handle_release
        ld      a, b
        pop     hl
        ret

look_for_key:
        push    hl
        ld      hl, input_table
        call    handle_panic
        pop     hl
        ret

ask_input:
        push    hl
        ld      hl, input_table
        call    handle_input_status
        pop     hl
        ret

ask_output:
        push    hl
        ld      hl, output_table
        or      two_devices
        call    handle_output_status
        pop     hl
        ret

; INTAB: the absolute device that each of devices 0-7 reads (MDZ/OS manual §2.2, §4.15).
        org     0E97Ch
input_table:
        db      2, 2, 2, 2, 2, 126, 128, 2

; OUTTAB: the two that each writes to.
output_table:
        db      3, no_device            ; the CRT
        db      1, no_device            ; the serial printer
        db      3, 1
        db      5, no_device            ; the parallel printer
        db      3, 5
        db      127, no_device          ; the master's CRT and printers
        db      129, no_device
        db      131, no_device

; INTDAT: a count, a port and that many bytes for it, over and over. Both serial channels get 9600
; baud from a 16X clock, with 8 data bits, 2 stop bits and no parity.
port_table:
        db      2, 8, 47h, 8
        db      2, 9, 47h, 8
        db      9, 1, 18h, 14h, 4Ch, 3, 0E1h, 5, 0EAh, 11h, 19h
        db      11, 3, 18h, 2, 0E0h, 14h, 4Ch, 3, 0E1h, 5, 0EAh, 11h, 1Dh
        db      3, 5, 0F0h, 0Fh, 87h
        db      0FFh
