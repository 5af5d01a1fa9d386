; The CCP, the BDOS and the BIOS's first 17 jumps, for CP/M and TPM-II.

; The CPMIOX overlay's jump table.
punch_device    equ     0EEE9h
reader_device   equ     0EEECh
console_status  equ     0EEEFh
console_input   equ     0EEF2h
console_output  equ     0EEF5h
list_device     equ     0EEF8h
list_status     equ     0EEFBh

; The CCP. Programs chain to a command by filling the buffer and taking the first jump.
        org     0CC00h
        jp      run_buffer
        jp      prompt
        db      127, 0
command:
        ds      128, 0
        dw      command                 ; how far the command has been read

        org     0CD00h
run_program:
        call    100h
        firmware "cpm.ccp-return"
run_buffer:     firmware "cpm.ccp-buffer"
prompt:         firmware "cpm.ccp"

; The BDOS. Programs that handle its errors themselves change the four addresses.
        org     0D400h
        db      0, 22, 0, 0, 0, 0       ; a serial number's place
        jp      bdos
        dw      bad_sector, bad_drive, read_only_disk, read_only_file
bdos:           firmware "cpm.bdos"
bad_sector:     firmware "cpm.bad-sector"
bad_drive:      firmware "cpm.bad-drive"
read_only_disk: firmware "cpm.read-only-disk"
read_only_file: firmware "cpm.read-only-file"

; The BIOS.
        org     0E200h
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
