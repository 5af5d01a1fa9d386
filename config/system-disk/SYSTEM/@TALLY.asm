; TALLY: everyone who runs this on one disk adds to the same count, in TALLY.DAT.
; It shows MP/M II's way to share a file: open it unlocked, and lock a record to change it.

bdos    equ 5
putch   equ 2
print   equ 9
getch   equ 1
open    equ 15
close   equ 16
make    equ 22
readr   equ 33
writer  equ 34
lock    equ 42
unlock  equ 43

count   equ 80h                 ; the record comes to the usual buffer
locked  equ 8                   ; the answer when another program has the record

        org 100h
        ld sp, stack
        ld c, open
        call opening
        jr nz, ready
        ld c, make
        call opening
        ld de, cannot
        jr z, say
        ld hl, 0
        ld (count), hl
        ld c, writer
        call record

ready:  ld de, help
        ld c, print
        call bdos
again:  ld c, getch
        call bdos
        cp ' '
        jr nz, finish
wait:   ld c, lock
        call record
        cp locked
        jr z, wait
        ld c, readr             ; only now, since another may have changed it until the lock
        call record
        ld hl, (count)
        inc hl
        ld (count), hl
        ld c, writer
        call record
        push af
        ld c, unlock
        call record
        pop af
        or a
        ld de, cannot
        jr nz, say
        ld hl, (count)
        call number
        jr again

say:    ld c, print
        call bdos
finish: ld de, fcb
        ld c, close
        call bdos
        jp 0

; Call C with the attribute f5' set, which asks for unlocked mode. Z means that it failed.
opening:
        ld hl, fcb+5
        set 7, (hl)
        ld de, fcb
        call bdos
        inc a
        ret

; Call C for record 0. The open has left a number of its own in that field.
record: ld hl, 0
        ld (fcb+33), hl
        ld de, fcb
        jp bdos

; Prints HL in decimal, the digits before the last one first.
number: ld de, -10
        ld bc, -1
tens:   inc bc
        add hl, de
        jr c, tens
        ld a, l
        add a, '0'+10
        push af
        ld h, b
        ld l, c
        ld a, h
        or l
        call nz, number
        pop af
        ld e, a
        ld c, putch
        jp bdos

help:   db "Space adds one to the count that everyone shares. Any other key ends.", 13, 10, "$"
cannot: db 13, 10, "TALLY.DAT cannot be written.$"
fcb:    db 0, "TALLY   DAT"
        ds 24, 0
        ds 32, 0
stack:
