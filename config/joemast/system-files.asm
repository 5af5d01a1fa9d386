; JOEMAST's own way to the files on SYSTEM (MicroDoZ manual §4).

system_directory_size   equ     8
directory_entry_size    equ     16
name_length             equ     8

; Finds the file on SYSTEM whose name of 8 characters is at HL, and reads its first sector to
; sector_buffer. Gives Z if it could.
read_system_file:
        ld      c, 0
next_directory_sector:
        push    bc
        ld      e, c
        ld      d, 0
        call    read_system_sector
        jr      nz, give_up_search
        ld      de, sector_buffer
        ld      c, sector_size / directory_entry_size
next_directory_entry:
        call    compare_name
        jr      z, found_system_file
        ld      a, e
        add     a, directory_entry_size
        ld      e, a
        jr      nc, same_page
        inc     d
same_page:
        dec     c
        jr      nz, next_directory_entry
        pop     bc
        inc     c
        ld      a, c
        cp      system_directory_size
        jr      nz, next_directory_sector
        jp      file_error
give_up_search:
        pop     bc
        ret

found_system_file:
        pop     bc
        ld      hl, name_length
        add     hl, de
        ld      e, (hl)                 ; its address
        inc     hl
        ld      d, (hl)
        inc     hl
        ld      a, (hl)                 ; its size
        inc     hl
        or      (hl)
        jp      z, file_error

; Reads sector DE of SYSTEM to sector_buffer. Gives Z if it could. Keeps HL.
read_system_sector:
        ld      a, e
        out     (disk_sector), a
        ld      a, d
        out     (disk_sector + 1), a
        ld      a, lo(sector_buffer)
        out     (dma_address), a
        ld      a, hi(sector_buffer)
        out     (dma_address + 1), a
        ld      a, read_system
        jp      order_disk

; Z if the directory entry at DE has the name at HL. Changes only A and B.
compare_name:
        push    hl
        push    de
        ld      b, name_length
next_letter:
        ld      a, (de)
        and     7Fh                     ; the top bits are the file's attributes
        cp      (hl)
        jr      nz, name_compared
        inc     de
        inc     hl
        djnz    next_letter
name_compared:
        pop     de
        pop     hl
        ret
