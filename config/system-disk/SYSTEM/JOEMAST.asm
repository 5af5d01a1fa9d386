; The master executive (MDZ/OS manual §1.3.2) is the server itself, so on a slave this only says so.

calls           equ     5
print_message   equ     15

        org     100h
        ld      hl, message
        ld      c, print_message
        jp      calls
message:
        db      "JOEMAST IS RUNNING ON THE MASTER.", 0Dh, 0Ah, 0
