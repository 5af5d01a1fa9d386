; Command 12, TIME OF DAY (§4.13). It has no error code: the answer is always the time now, which
; shows whether a setting took.

time_operation          equ     2
time_fields             equ     3
time_field_count        equ     6

time_of_day:
        ld      a, (ix+time_operation)
        or      a
        jr      z, read_clock
        call    aim_at_clock
        call    write_ports
        ld      a, set_time
        out     (clock_order), a
read_clock:
        ld      a, latch_time
        out     (clock_order), a
        call    aim_at_clock
        jp      read_ports

aim_at_clock:
        ld      a, time_fields
        call    command_byte
        ld      c, clock_time
        ld      b, time_field_count
        ret
