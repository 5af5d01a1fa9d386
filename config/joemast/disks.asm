; What the disk commands share: the disk tables, the drive locks and the controller.

; MicroDoZ's error codes (MicroDoZ manual §3.4)
disk_not_ready          equ     4
disk_file_error         equ     8

carry_flag              equ     1       ; as the slave finds it among the answer's registers
double_density          equ     80h
first_hard_drive        equ     5
last_hard_drive         equ     8
being_formatted         equ     0FFh    ; in the drive lock table

; Has the controller carry out order A. Gives its error code in A, and Z if there is none.
order_disk:
        out     (disk_order), a
        in      a, (disk_order)
        or      a
        ret

; Gives the slave's disk table in HL. Changes only A, DE and HL.
own_disk_table:
        ld      a, (slave)
        dec     a
        ld      l, a
        ld      h, 0
        add     hl, hl
        add     hl, hl
        add     hl, hl
        ld      e, l
        ld      d, h
        add     hl, hl
        add     hl, hl
        add     hl, hl
        sbc     hl, de                  ; 64 times the number, less 8 times
        ld      de, disk_tables
        add     hl, de
        ret

; Selects the slave's logical drive A. Gives Z and its disk table entry in HL, or else an error in A.
reach_drive:
        and     ~double_density & 0FFh
        out     (disk_logical_drive), a
        dec     a
        cp      logical_drives
        jr      nc, file_error
        add     a, a
        add     a, a
        add     a, a
        ld      c, a
        ld      b, 0
        call    own_disk_table
        add     hl, bc
        ld      a, (hl)
        or      a
        jr      z, file_error
        out     (disk_drive), a
        ld      a, select_drive
        call    order_disk
        ret     nz
        ld      a, (hl)

; Z unless physical drive A is locked against the slave, and then an error in A. Keeps BC and HL.
check_drive_lock:
        push    hl
        ld      hl, drive_locks - 1
        ld      e, a
        ld      d, 0
        add     hl, de
        call    drive_admits
        pop     hl
        ld      a, 0
        ret     z
        ld      a, disk_not_ready
        ret

; Z if the drive lock at HL is free, or is the slave's. Changes only A, DE and HL.
drive_admits:
        ld      a, (hl)
        or      a
        ret     z
        cp      being_formatted
        jr      nz, compare_drive_holder
        ld      de, drive_count         ; then it is the slave's that set it
        add     hl, de
compare_drive_holder:
        ld      a, (slave)
        cp      (hl)
        ret

file_error:
        ld      a, disk_file_error
        or      a
        ret

; Carry if physical drive A is a floppy drive. Changes only A.
is_floppy:
        dec     a
        cp      first_hard_drive - 1
        ret

; Gives in BC minus the size of the drive that was selected or sensed. Changes only A and BC.
negated_size:
        in      a, (disk_sectors)
        cpl
        ld      c, a
        in      a, (disk_sectors + 1)
        cpl
        ld      b, a
        inc     bc
        ret
