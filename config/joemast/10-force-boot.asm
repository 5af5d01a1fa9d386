; Command 10, FORCE BOOT (§4.11). Nothing is answered: the slave is reset, and then sends Command 0.

force_boot:
        ld      a, signal_reset
        out     (slave_order), a
        jp      next_task
