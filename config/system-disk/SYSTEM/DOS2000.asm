; North Star DOS's jump table, for programs that were written for it (MicroDoZ manual §6).
#include "firmware.inc"

        org     2000h
        jp      start
        jp      start

        org     2007h
        db      0C9h, 0, 0              ; OFTEN
        jp      restart                 ; the boot PROM's entry
        jp      output                  ; COUT
        jp      input                   ; CIN
        jp      nothing                 ; TINIT
        jp      panic                   ; CONTC
hard_error:
        jp      failed                  ; HDERR
        jp      look                    ; DLOOK
        jp      write_directory         ; DWRIT
        jp      transfer                ; DCOM
        jp      listing                 ; LIST
        jp      restart                 ; DOS
        db      0                       ; RWCHK
bad_arguments:
        jp      failed                  ; DOSERR
        db      80h                     ; DEN: every directory is double density
        db      1                       ; AUTO: 0 runs the stored command
        dw      stored_command
        db      24                      ; PAGES
        db      0                       ; CONFG

restart:
        call    own_errors
        firmware "dos2000.restart"
failed: call    own_errors
        firmware "dos2000.error"

; The program that patched the two error jumps has ended.
own_errors:
        ld      hl, failed
        ld      (hard_error + 1), hl
        ld      (bad_arguments + 1), hl
nothing:
        ret

start:          firmware "dos2000.start"
output:         firmware "dos2000.output"
input:          firmware "dos2000.input"
panic:          firmware "dos2000.panic"
look:           firmware "dos2000.look"
write_directory: firmware "dos2000.write-directory"
transfer:       firmware "dos2000.transfer"
listing:        firmware "dos2000.list"

stored_command:
        db      "GO BASIC", 0Dh
        ds      80, 0Dh
