; Command 3, FILELOCKING (§4.4). A file is known by where it starts on its drive, and all who have it
; open share one handle. open-files.asm keeps the table.

file_operation          equ     2
file_drive              equ     3       ; these two for opening
file_address            equ     4       ; word
file_handle             equ     3       ; word, for the rest
file_code               equ     6
file_opened_handle      equ     7       ; word

file_ok                 equ     0
file_bad_operation      equ     1
file_no_room            equ     2
file_bad_address        equ     3
file_locked             equ     4

file_locking:
        call    change_file
        ld      (ix+file_code), a
        ret

change_file:
        ld      a, (ix+file_operation)
        cp      4
        ld      hl, file_operations
        ld      c, (ix+file_handle)
        ld      b, (ix+file_handle+1)
        jp      c, jump_through
        ld      a, file_bad_operation
        ret

file_operations:
        dw      open_lock, lock_file, unlock_file, close_file

; Nobody can hold up the users of a segment that is closed to them.
open_lock:
        ld      a, (ix+file_drive)
        and     ~double_density & 0FFh
        out     (disk_drive), a
        ld      c, a
        ld      a, (ix+file_address)
        out     (disk_sector), a
        ld      e, a
        ld      a, (ix+file_address+1)
        out     (disk_sector + 1), a
        ld      d, a
        ld      a, judge_sector
        call    order_disk
        ld      a, file_bad_address
        ret     nz
        call    open_file
        ld      (ix+file_opened_handle), c
        ld      (ix+file_opened_handle+1), b
        ret
