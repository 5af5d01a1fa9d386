; CP/M's large map: all that a program sees of the system, in the top 1.5K. It takes the place of the
; CCP, the BDOS, the BIOS and the executive while one program runs. memory-map.ts has the whole map.
#include "firmware.inc"
bdos_base       equ     0FA00h
bios_base       equ     0FB00h
overlay         equ     0FC40h
device_tables   equ     0FC68h

#include "cpm-entries.inc"
#include "cpm-bios.inc"

select_disk:    firmware "cpm.select-disk"

#include "cpm-overlay.inc"

input:          firmware "executive.input"
output:         firmware "executive.output"
input_status:   firmware "executive.input-status"
output_status:  firmware "executive.output-status"
release_all:    firmware "executive.release-all"
report:         firmware "executive.report"
release_channel: firmware "executive.release-channel"
