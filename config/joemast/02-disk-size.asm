; Command 2, DISK SIZE (§4.3). From byte 14 on, the answer is the slave's AF, HL, BC and DE.

size_logical_drive      equ     2
size_entry              equ     5
size_drive_code         equ     13
size_flags              equ     14
size_accumulator        equ     15      ; the size in tens of sectors, or an error code
size_sectors            equ     16      ; word, negated
size_directory          equ     18
size_floppy_type        equ     20

disk_size:
        call    measure_drive
        jr      nz, size_failed
        ld      (ix+size_flags), 0
        in      a, (disk_drive)
        or      double_density
        ld      (ix+size_drive_code), a
        in      a, (disk_directory)
        ld      (ix+size_directory), a
        in      a, (disk_floppy_type)
        ld      (ix+size_floppy_type), a
        call    negated_size
        ld      (ix+size_sectors), c
        ld      (ix+size_sectors+1), b

        ld      hl, 0
        or      a
        sbc     hl, bc
        ld      de, -10
        xor     a
count_sectors:
        add     hl, de
        jr      nc, size_counted
        inc     a
        cp      0FFh                    ; the most that a byte can say
        jr      nz, count_sectors
size_counted:
        ld      (ix+size_accumulator), a
        ret

size_failed:
        ld      (ix+size_accumulator), a
        ld      (ix+size_flags), carry_flag
        ret

; Has the controller describe the drive. Z, or else an error in A. A floppy's size is no secret, so a
; slave may ask before it has stored its table.
measure_drive:
        ld      a, (ix+size_entry)
        call    is_floppy
        ld      a, (ix+size_logical_drive)
        jp      nc, reach_drive
        ld      a, (ix+size_entry)
        out     (disk_drive), a
        ld      a, sense_floppy
        call    order_disk
        ret     nz
        ld      a, (ix+size_entry)
        jp      check_drive_lock
