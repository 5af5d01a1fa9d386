; Leaves MicroDoZ by rebooting the slave, whose turnkey leads back to the menu.

reboot          equ     0F024h

        org     100h
        jp      reboot
