; The slave executive (MDZ/OS manual §6.3).
;
;   F000-F07F  handles
;   F080-F09F  FIFO buffer
;   F0A0-F0D7  disk table
;   F0D8-      routines
;   FF00-FFFF  mode 2 interrupt vectors
#include "firmware.inc"

entry_size      equ     8
vector_page     equ     0FFh

        org     0F000h
        jp      initialise
        jp      panic
        jp      input
        jp      output
        jp      input_status
        jp      output_status
        jp      disk
        jp      next_word
        jp      index_from_0
        jp      index_from_1
        jp      table_entry
        jp      disk_size
        jp      reboot
        dw      disk_table
        db      0                       ; non-zero lets a hard disk segment be initialised
        jp      open_lock
        jp      lock_file
        jp      unlock_file
        jp      close_file
        jp      return_user
        db      0                       ; the slave's number, set by the boot
        jp      fetch_table
        jp      store_table
        jp      release_all

        org     0F043h
        jp      fetch_devices
        jp      fetch_user
        jp      store_devices
        jp      store_user
        jp      fetch_drives
        jp      store_drives
        jp      fifo_address
        jp      direct_command
        jp      lock_table
        db      0, 0                    ; the parallel port's status, and a spare
        db      0EAh, 0, 0EAh, 0        ; each SIO channel's register 5, and its handshake mask

; Programs put a jump in these: BREAK from the printer and the CRT, then loss of carrier likewise.
        org     0F064h
        db      0C9h, 0, 0
crt_break:
        db      0C9h, 0, 0
        db      0C9h, 0, 0
crt_carrier:
        db      0C9h, 0, 0
        db      0                       ; non-zero once an I/O overlay has started
        jp      release_device
        jp      report
        jp      release_channel

        org     0F07Ah
        jp      signal_break
        jp      signal_carrier
fifo_buffer:
        ds      32, 0
disk_table:
        ds      7 * entry_size, 0

initialise:
        ld      a, vector_page
        ld      i, a
        im      2
        ret

; DE = the word at HL, and HL moves past it.
next_word:
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        inc     hl
        ret

; HL = the address of element A, in an array at HL whose elements are DE bytes long.
index_from_1:
        dec     a
index_from_0:
        or      a
        ret     z
        add     hl, de
        jr      index_from_1

; HL = the disk table's entry for logical drive A.
table_entry:
        push    de
        and     7Fh
        ld      hl, disk_table
        ld      de, entry_size
        call    index_from_1
        pop     de
        ret

fifo_address:
        ld      hl, fifo_buffer
        ret

; These two come between any two instructions, so they keep the registers.
signal_break:
        push    hl
        ld      hl, crt_break
        jr      signal
signal_carrier:
        push    hl
        ld      hl, crt_carrier
signal: push    af
        push    bc
        push    de
        call    call_hl
        pop     de
        pop     bc
        pop     af
        pop     hl
        ret
call_hl:
        jp      (hl)

; The firmware reads the keyboard itself, so an interrupt that no program has claimed needs nothing.
unclaimed:
        ei
        reti

panic:          firmware "executive.panic"
input:          firmware "executive.input"
output:         firmware "executive.output"
input_status:   firmware "executive.input-status"
output_status:  firmware "executive.output-status"
release_all:    firmware "executive.release-all"
release_device: firmware "executive.release-device"
release_channel: firmware "executive.release-channel"
report:         firmware "executive.report"
disk:           firmware "executive.disk"
disk_size:      firmware "executive.disk-size"
fetch_table:    firmware "executive.fetch-disk-table"
store_table:    firmware "executive.store-disk-table"
lock_table:     firmware "executive.lock-disk-table"
reboot:         firmware "executive.reboot"
open_lock:      firmware "executive.open-lock"
lock_file:      firmware "executive.lock-file"
unlock_file:    firmware "executive.unlock-file"
close_file:     firmware "executive.close-file"
return_user:    firmware "executive.return-user"
fetch_devices:  firmware "executive.fetch-device-buffer"
fetch_user:     firmware "executive.fetch-user-buffer"
store_devices:  firmware "executive.store-device-buffer"
store_user:     firmware "executive.store-user-buffer"
fetch_drives:   firmware "executive.fetch-drive-locks"
store_drives:   firmware "executive.store-drive-locks"
direct_command: firmware "executive.direct-command"

; The overlays give the SIO vectors from E0H, and the PIO from F0H.
        org     vector_page * 256 + 0E0h
        dw      unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed
        dw      unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed, unclaimed
