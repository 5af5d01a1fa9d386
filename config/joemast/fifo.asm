; Moving bytes between memory and the hardware.

; Reads the BC bytes of data that follow the command string to HL. Changes only A.
receive_data:
        call    set_dma
        ld      a, data_to_memory
        out     (dma_order), a
        ret

; Puts the BC bytes at HL after the command string of the answer. Changes only A.
send_data:
        call    set_dma
        ld      a, memory_to_data
        out     (dma_order), a
        ret

; Aims the DMA controller at the BC bytes at HL. Changes only A.
set_dma:
        ld      a, c
        out     (dma_count), a
        ld      a, b
        out     (dma_count + 1), a
        ld      a, l
        out     (dma_address), a
        ld      a, h
        out     (dma_address + 1), a
        ret

; Moves a command string between the FIFO and HL, as order C says.
move_command:
        ld      a, l
        out     (dma_address), a
        ld      a, h
        out     (dma_address + 1), a
        ld      a, c
        out     (dma_order), a
        ret

; Returns only if the slave has sent exactly BC bytes of data. Changes only A.
expect_data:
        in      a, (fifo_length)
        cp      c
        jp      nz, illegal_command
        in      a, (fifo_length + 1)
        cp      b
        jp      nz, illegal_command
        ret

; Reads the B ports from C upwards to HL.
read_ports:
        in      a, (c)
        ld      (hl), a
        inc     hl
        inc     c
        djnz    read_ports
        ret

; Writes the B bytes at HL to the ports from C upwards.
write_ports:
        ld      a, (hl)
        out     (c), a
        inc     hl
        inc     c
        djnz    write_ports
        ret

; Gives in HL the address of the command string's byte A. Changes only HL and DE.
command_byte:
        ld      hl, (holding_buffer)
        ld      e, a
        ld      d, 0
        add     hl, de
        dec     hl
        ret
