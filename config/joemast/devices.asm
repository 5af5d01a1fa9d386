; What the I/O commands share: the I/O lock table (§4.9) and the device numbers (§4.15).
; The device's number is in C, which every routine here keeps.

; Command 14's codes
io_ok                   equ     0
io_not_ready            equ     1
io_illegal_device       equ     2
io_not_shared           equ     3
io_locked               equ     4
io_wrong_parallel_mode  equ     5
io_burst_incomplete     equ     6
io_bad_operation        equ     7
io_bad_slave            equ     8
io_table_locked         equ     9

; A device's state in the I/O lock table
device_allocated        equ     1
device_shared           equ     2
device_spooled          equ     3

devices_per_slave       equ     6
local_screen            equ     3
local_parallel_input    equ     4
first_psio_device       equ     102
master_keyboard         equ     126
all_devices             equ     0FFh

; Gives the device's state in A, and the address of its holder in HL. Changes only A, DE and HL.
device_entry:
        ld      l, c
        ld      h, 0
        add     hl, hl
        ld      de, io_lock_table
        add     hl, de
        ld      a, (hl)
        inc     hl
        ret

; Z if the I/O lock table lets the slave at the device, or else the reason in A. HL is as above.
admit:  call    device_entry
        cp      device_spooled
        jr      z, admitted
        cp      device_allocated
        ld      e, io_not_shared
        jr      z, admit_holder
        cp      device_shared
        ld      e, io_illegal_device
        jr      nz, turn_away
        ld      a, (hl)
        or      a
        ret     z
        ld      e, io_locked
admit_holder:
        ld      a, (slave)
        cp      (hl)
        jr      nz, turn_away
admitted:
        xor     a
        ret

; Gives the code in E as the reason.
turn_away:
        ld      a, e
        or      a
        ret

; Carry if the device is a slave's: then D is that slave, and A is its own number for the device.
split_device:
        ld      a, c
        cp      first_psio_device
        ret     nc
        cp      devices_per_slave
        ccf
        ret     nc
        ld      d, 0
count_slaves:
        inc     d
        sub     devices_per_slave
        cp      devices_per_slave
        jr      nc, count_slaves
        ret

; Chooses the device for the orders that follow, and gives its status bits in B.
choose_device:
        ld      a, c
        out     (device_number), a
        ld      a, sense_device
        out     (device_order), a
        in      a, (device_order)
        ld      b, a
        ret

; Chooses the device. Gives its status bits in B, and Z if the slave may write to it, or else the
; reason in A.
reach_output:
        call    choose_device
        call    split_device
        jr      nc, reach_master_output
        ld      e, io_bad_slave
        bit     is_present, b
        jr      z, turn_away
        ld      e, io_illegal_device
        bit     0, c                    ; even numbers are inputs
        jr      z, turn_away
        ld      e, io_not_shared
        bit     is_refusing, b
        jr      nz, turn_away
        jr      admitted

reach_master_output:
        call    admit
        ret     nz
        ld      e, io_illegal_device
        bit     is_present, b
        jr      z, turn_away
        bit     is_locked_by_use, b
        jr      z, admitted
        ld      a, (slave)
        cp      (hl)
        jr      z, admitted
        ld      hl, io_table_lock       ; it will have to be locked
        call    lock_excludes
        jr      nc, admitted
        ld      e, io_table_locked
        jr      turn_away

; After reach_output: a printer that is not spooled is the slave's from its first byte.
lock_by_use:
        bit     is_locked_by_use, b
        ret     z
        call    device_entry
        ld      a, (slave)
        ld      (hl), a
        ret

; Z if slaves lock and release a device whose state is A. A program may take a spooled printer's lock
; as it always did, to no effect.
is_lockable:
        cp      device_shared
        ret     z
        cp      device_spooled
        ret
