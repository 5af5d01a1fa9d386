; CP/M's I/O overlay, at `overlay`, with its tables at `device_tables`. Only AF changes in any routine.

iobyte          equ     3

keyboard        equ     2
screen          equ     3
parallel        equ     5
master_screen   equ     127
master_printer  equ     129

; Printing this character lets others have the printer.
end_of_job      equ     3

        org     overlay
        jp      punch_out
        jp      reader_in
        jp      console_ready
        jp      console_in
        jp      console_out
        jp      list_out
        jp      list_ready
        jp      release_all

; From the table at HL: A = its field of the IOBYTE, and HL = its four devices. Changes B.
choose: ld      b, (hl)
        inc     hl
        inc     hl
        ld      a, (iobyte)
        and     b
align:  srl     b
        ret     c
        ret     z
        rrca
        jr      align

; Each table: its bits of the IOBYTE, which pair of bits those are, and the four devices.
        org     device_tables
console_inputs:
        db      03h, 0, keyboard, keyboard, keyboard, keyboard
console_outputs:
        db      03h, 0, screen, screen, screen, screen
readers:
        db      0Ch, 1, keyboard, keyboard, keyboard, keyboard
punches:
        db      30h, 2, screen, screen, screen, screen
printers:
        db      0C0h, 3, master_printer, parallel, master_screen, master_printer

console_in:
        push    hl
        ld      hl, console_inputs
        jr      receive
reader_in:
        push    hl
        ld      hl, readers
receive:
        push    bc
        call    choose
        call    input
        jr      checked

list_out:
        push    hl
        ld      hl, printers
        ld      a, c
        cp      end_of_job
        jr      nz, send
        push    bc
        call    choose
        call    release_channel
        jr      done
punch_out:
        push    hl
        ld      hl, punches
        jr      send
console_out:
        push    hl
        ld      hl, console_outputs
send:   push    bc
        call    choose
        ld      b, c
        call    output
checked:
        call    c, report
done:   pop     bc
        pop     hl
        ret

list_ready:
        push    hl
        push    bc
        ld      hl, printers
        call    choose
        call    output_status
        jr      answer
console_ready:
        push    hl
        push    bc
        ld      hl, console_inputs
        call    choose
        call    input_status
; The executive says 0 for ready; CP/M says FFH for ready, and 0 for anything else.
answer: sub     1
        sbc     a, a
        pop     bc
        pop     hl
        ret
