; The lock that each table has (§4.6, §4.9, §4.10). HL points to it. A slave that sits on a lock
; loses it to the next that asks.

lock_limit_ms           equ     5000

; The codes of Commands 5, 6, 8, 9 and 11
table_ok                equ     0
table_bad_argument      equ     1
table_lock_error        equ     2
table_not_permitted     equ     3

; Carry if another slave has the lock, and may still keep it. Changes only A and DE.
lock_excludes:
        ld      a, (hl)
        or      a
        ret     z
        ld      a, (slave)
        cp      (hl)
        ret     z
        push    hl
        push    bc
        inc     hl
        inc     hl
        inc     hl
        ld      a, latch_ticks
        out     (clock_order), a
        in      a, (clock_ticks)        ; the time for which it has been held goes to A, C, D, E
        sub     (hl)
        ld      e, a
        inc     hl
        in      a, (clock_ticks + 1)
        sbc     a, (hl)
        ld      d, a
        inc     hl
        in      a, (clock_ticks + 2)
        sbc     a, (hl)
        ld      c, a
        inc     hl
        in      a, (clock_ticks + 3)
        sbc     a, (hl)
        or      c
        jr      nz, lock_judged
        ex      de, hl
        ld      de, lock_limit_ms
        sbc     hl, de
lock_judged:
        pop     bc
        pop     hl
        ret

; Takes the lock for the slave. Gives a table code in A, and Z if it is table_ok.
take_lock:
        call    lock_excludes
        jr      c, lock_refused
        ld      a, (slave)
        cp      (hl)
        jr      z, lock_taken
        ld      (hl), a
        inc     hl
        cp      (hl)
        ld      (hl), a
        inc     hl
        jr      nz, start_turn
        ld      a, (hl)                 ; letting go and taking it straight back gains no time
        or      a                       ; while another slave is waiting
        jr      nz, lock_taken
start_turn:
        ld      (hl), 0
        inc     hl
        ld      a, latch_ticks
        out     (clock_order), a
        ld      c, clock_ticks
        ld      b, 4
        call    read_ports
lock_taken:
        xor     a
        ret

lock_refused:
        inc     hl
        inc     hl
        ld      (hl), 1
lock_error:
        ld      a, table_lock_error
        or      a
        ret

; Frees the lock, if the slave has it. Gives a table code in A, and Z if it is table_ok. Keeps the rest.
give_up_lock:
        ld      a, (slave)
        sub     (hl)
        jr      nz, lock_error
        ld      (hl), a
        ret
