; Command 1, DISK ACCESS (§4.2): reads or writes one sector, or initialises a drive. The sector goes
; by DMA between the disk and the FIFO. The slave's own copy of its entry, in bytes 7-14, is ignored.

access_operation        equ     2
access_drive            equ     3
access_count            equ     6
access_address          equ     15      ; word
access_error            equ     17
access_flags            equ     18

disk_access:
        ld      a, (ix+access_operation)
        add     a, 2                    ; -2 and -1 initialise, 0 reads and 1 writes
        cp      4
        ld      hl, disk_operations
        jp      c, jump_through
        ld      a, disk_file_error
        jr      access_failed

disk_operations:
        dw      initialise_drive, initialise_drive, read_sector, write_sector

initialise_drive:
        ld      a, (ix+access_drive)
        call    reach_drive
        jr      nz, access_failed
        ld      a, initialise_selected
        call    order_disk
        jr      nz, access_failed
        ld      (ix+access_count), 0
        jr      access_done

write_sector:
        ld      bc, sector_size
        call    expect_data
        call    seek_sector
        jr      nz, access_failed
        ld      a, write_from_fifo
        jr      move_sector

read_sector:
        call    seek_sector
        jr      nz, access_failed
        ld      a, read_to_fifo
move_sector:
        call    order_disk
        jr      nz, access_failed
        cp      (ix+access_count)       ; the answer is ready to ask for the next sector
        jr      z, count_spent
        dec     (ix+access_count)
count_spent:
        inc     (ix+access_address)
        jr      nz, access_done
        inc     (ix+access_address+1)
access_done:
        ld      (ix+access_error), 0
        ld      (ix+access_flags), 0
        ret

access_failed:
        ld      (ix+access_error), a
        ld      (ix+access_flags), carry_flag
        ret

; Turns the logical drive and address into a place for the controller. Z, or else an error in A.
seek_sector:
        ld      a, (ix+access_drive)
        call    reach_drive
        ret     nz
        ld      a, (hl)
        call    is_floppy
        jr      c, measure_floppy
        inc     hl
        ld      c, (hl)                 ; minus the segment's size
        inc     hl
        ld      b, (hl)
        inc     hl
        inc     hl
        ld      e, (hl)                 ; its offset
        inc     hl
        ld      d, (hl)
check_address:
        ld      l, (ix+access_address)
        ld      h, (ix+access_address+1)
        push    hl
        add     hl, bc
        pop     hl
        jp      c, file_error
        add     hl, de
        ld      a, l
        out     (disk_sector), a
        ld      a, h
        out     (disk_sector + 1), a
        xor     a
        ret

; A floppy is assigned whole, whatever size its entry gives (§4.3).
measure_floppy:
        call    negated_size
        ld      de, 0
        jr      check_address
