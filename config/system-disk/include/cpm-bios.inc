; The BIOS's routines, for CP/M and TPM-II. Each system adds its own select_disk.

; Non-zero while records are held that must not outlast a wait for a key.
        org     bios_base + 54h
unsettled:
        db      0

key_status:
        ld      a, (unsettled)
        or      a
        call    nz, settle_soon
        jp      console_status

key_input:
        call    before_waiting
        jp      console_input

reader_input:
        call    before_waiting
        jp      reader_device

before_waiting:
        ld      a, (unsettled)
        or      a
        ret     z
        firmware "cpm.settle"

; Segments have no skew, but a drive that a program adds may have a table at DE.
translate:
        ld      h, b
        ld      l, c
        ld      a, d
        or      e
        ret     z
        add     hl, de
        ld      l, (hl)
        ld      h, 0
        ret

settle_soon:    firmware "cpm.settle-soon"
cold_boot:      firmware "cpm.cold-boot"
warm_boot:      firmware "cpm.warm-boot"
home:           firmware "cpm.home"
set_track:      firmware "cpm.set-track"
set_sector:     firmware "cpm.set-sector"
set_dma:        firmware "cpm.set-dma"
read:           firmware "cpm.read"
write:          firmware "cpm.write"
