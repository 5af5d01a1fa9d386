; The map of MDZ/OS manual §6.5, for CP/M and TPM-II.
bdos_base       equ     0D400h
bios_base       equ     0E200h
overlay         equ     0EEE9h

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
