; Command 0, BOOTME (§4.1): the slave starts afresh, and gets the first 256 bytes of SLVBOOT.

boot_code_size          equ     256

boot_me:
        ld      a, release_holdings
        out     (slave_order), a
        call    announce_boot
        ld      hl, boot_file_name
        call    read_system_file
        jr      z, send_boot_code
        ld      hl, sector_buffer       ; zeros make the slave's PROM report that there is none
        ld      de, sector_buffer + 1
        ld      bc, boot_code_size - 1
        ld      (hl), 0
        ldir
send_boot_code:
        ld      hl, sector_buffer
        ld      bc, boot_code_size
        jp      send_data

boot_file_name:
        db      "SLVBOOT "
