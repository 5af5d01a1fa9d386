; The master executive (MDZ/OS manual §1.3.2) runs on the master's own Z80, from config/joemast.
; On a slave this only says so, and those words end the master's turnkey command.

calls           equ     5
print_message   equ     15

        org     100h
        ld      hl, message
        ld      c, print_message
        jp      calls
message:
        db      "JOEMAST IS RUNNING ON THE MASTER.", 0Dh, 0Ah, 0
