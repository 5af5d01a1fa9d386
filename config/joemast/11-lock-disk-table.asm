; Command 11, LOCK DISK TABLE (§4.12): lets a slave store a table that it has not fetched.

; Gives Z if the slave has the lock.
lock_disk_table:
        ld      hl, disk_table_lock
        call    take_lock
        ld      (ix+disk_table_code), a
        ret
