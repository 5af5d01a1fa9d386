; An entry point into the board's firmware: a trap, the routine's name, and the trap that Z80 code
; returns to when the routine has called it. The routine ends with a RET of its own.

firmware macro routine
        db      0EDh, 0FEh, &routine, 0, 0EDh, 0FEh, 0
        endm
