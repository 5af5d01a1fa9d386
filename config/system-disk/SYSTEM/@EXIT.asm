; Leaves CP/M by rebooting the slave (MDZ/OS manual §1.1).

bdos            equ     5
reset_disks     equ     13
reboot          equ     0F024h

        org     100h
        ld      c, reset_disks          ; writes out any records that are still held
        call    bdos
        jp      reboot
