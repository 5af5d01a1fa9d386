; Command 5, FETCH DISK TABLE (§4.6): locks the disk table, and sends the slave its own part.

disk_table_code         equ     2       ; in Commands 6 and 11 too

fetch_disk_table:
        call    lock_disk_table
        ret     nz
        call    own_disk_table
        ld      bc, disk_table_size
        jp      send_data
