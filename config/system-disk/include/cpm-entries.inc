; The BDOS at bdos_base, and the BIOS's first 17 jumps at bios_base.

; The I/O overlay's jump table.
punch_device    equ     overlay
reader_device   equ     overlay + 3
console_status  equ     overlay + 6
console_input   equ     overlay + 9
console_output  equ     overlay + 12
list_device     equ     overlay + 15
list_status     equ     overlay + 18

; The BDOS. Programs that handle its errors themselves change the four addresses.
        org     bdos_base
        db      0, 22, 0, 0, 0, 0       ; a serial number's place
        jp      bdos
        dw      bad_sector, bad_drive, read_only_disk, read_only_file
bdos:           firmware "cpm.bdos"
bad_sector:     firmware "cpm.bad-sector"
bad_drive:      firmware "cpm.bad-drive"
read_only_disk: firmware "cpm.read-only-disk"
read_only_file: firmware "cpm.read-only-file"

; The BIOS.
        org     bios_base
        jp      cold_boot
        jp      warm_boot
        jp      key_status
        jp      key_input
        jp      console_output
        jp      list_device
        jp      punch_device
        jp      reader_input
        jp      home
        jp      select_disk
        jp      set_track
        jp      set_sector
        jp      set_dma
        jp      read
        jp      write
        jp      list_status
        jp      translate
