; Command 6, STORE DISK TABLE (§4.7): replaces the slave's part, and unlocks the disk table. Only the
; controller knows the accounts' rights, so if it refuses any entry the old part comes back.

store_disk_table:
        ld      bc, disk_table_size
        call    expect_data
        ld      hl, disk_table_lock
        call    give_up_lock
        ld      (ix+disk_table_code), a
        ret     nz

        call    own_disk_table
        push    hl
        ld      de, sector_buffer
        ldir
        pop     hl
        ld      bc, disk_table_size
        call    receive_data
        ld      a, mount_table
        call    order_disk
        ret     z

        ex      de, hl
        ld      hl, sector_buffer
        ldir
        ld      (ix+disk_table_code), table_not_permitted
        ret
