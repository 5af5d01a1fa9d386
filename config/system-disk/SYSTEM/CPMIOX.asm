; CP/M's I/O overlay. The jump table and the device tables are where the MDZ/OS manual's appendix
; has them, since editors such as CPMIOED patch them in the file.
overlay         equ     0EEE9h
device_tables   equ     0EF31h

input           equ     0F006h
output          equ     0F009h
input_status    equ     0F00Ch
output_status   equ     0F00Fh
release_all     equ     0F040h
report          equ     0F074h
release_channel equ     0F077h

#include "cpm-overlay.inc"
