; TPM-II: CP/M's layout, with ten more jumps in the PIOS's table.
#include "firmware.inc"

iobyte          equ     3

#include "cpm-documented-map.inc"
#include "cpm-entries.inc"
        jp      get_iobyte
        jp      set_iobyte
        jp      get_date
        jp      get_time
        jp      get_seconds
        jp      initialise
        jp      set_up
        jp      intercept
        jp      print_error
        jp      error_trap
#include "cpm-bios.inc"

get_iobyte:
        ld      a, (iobyte)
        ret

set_iobyte:
        ld      a, c
        ld      (iobyte), a
; Every LIOS call comes here first. Programs put their own routine in the table.
intercept:
        ret

select_disk:    firmware "tpm.select-disk"
get_date:       firmware "tpm.date"
get_time:       firmware "tpm.time"
get_seconds:    firmware "tpm.seconds"
initialise:     firmware "tpm.initialise"
set_up:         firmware "tpm.set-up"
print_error:    firmware "tpm.error"
error_trap:     firmware "tpm.trap"
