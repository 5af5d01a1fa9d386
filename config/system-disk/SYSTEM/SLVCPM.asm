; CP/M 2.2 at the addresses of MDZ/OS manual §6.5. The firmware's memory-map.ts has the whole map.
; A warm boot puts the CCP and the BDOS back, and leaves the BIOS as programs have patched it.
#include "firmware.inc"
#include "cpm-documented-map.inc"
#include "cpm-entries.inc"
#include "cpm-bios.inc"

select_disk:    firmware "cpm.select-disk"
