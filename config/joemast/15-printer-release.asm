; Command 15, PRINTER RELEASE (§4.16): ends the slave's job on a device, or on all, and frees it.

release_device          equ     2
release_code            equ     3

release_ok              equ     0
release_lock_error      equ     1

printer_release:
        ld      a, (ix+release_device)
        ld      c, a
        out     (device_number), a
        ld      a, end_job              ; a job ends whoever has the lock table
        out     (device_order), a
        ld      (ix+release_code), release_lock_error
        ld      hl, io_table_lock
        call    lock_excludes
        ret     c
        ld      a, flush_device
        out     (device_order), a

        ld      a, c
        cp      all_devices
        jr      z, unlock_all_devices
        call    unlock_device
        call    admit
        cp      io_locked
        ret     z
        jr      released

unlock_all_devices:
        ld      c, 0
unlock_next_device:
        call    unlock_device
        inc     c
        jr      nz, unlock_next_device
released:
        ld      (ix+release_code), release_ok
        ret

; Frees device C, if the slave has locked it. One that is allocated to the slave stays so.
unlock_device:
        call    device_entry
        call    is_lockable
        ret     nz
        ld      a, (slave)
        sub     (hl)
        ret     nz
        ld      (hl), a
        ret
