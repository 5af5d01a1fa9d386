; The master's ports. A word takes two, low byte first. Writing to a port whose name ends in
; "_order" starts an operation, and reading it afterwards gives the result, which is 0 for success.

; The slaves' FIFOs
fifo_caller             equ     00h     ; the slave that interrupts
fifo_select             equ     01h     ; the slave whose FIFO is in use
fifo_length             equ     04h     ; word: the bytes of data after the command string
caller_is_operator      equ     06h
slave_count             equ     07h     ; the highest number that a slave may have
slave_order             equ     08h
signal_attention        equ     0       ;   the answer is in the FIFO
signal_reset            equ     1       ;   reboot the slave instead of answering
release_holdings        equ     2       ;   free all that it holds, and leave it only SYSTEM
ask_host                equ     3       ;   have the host answer; fails for an illegal command

; The DMA controller
dma_address             equ     10h     ; word
dma_count               equ     12h     ; word
dma_order               equ     14h
command_to_memory       equ     0       ;   these two move the 32 bytes at the start of the FIFO
memory_to_command       equ     1
data_to_memory          equ     2       ;   and these two dma_count bytes that follow them
memory_to_data          equ     3

; The disk controller, whose results are MicroDoZ's error codes
disk_logical_drive      equ     20h
disk_drive              equ     21h
disk_sector             equ     22h     ; word: counted from the start of the physical drive
disk_sectors            equ     24h     ; word: these three describe what was selected or sensed
disk_directory          equ     26h
disk_floppy_type        equ     27h
disk_order              equ     28h
select_drive            equ     0       ;   judge the slave's right to a logical drive
read_to_fifo            equ     1       ;   these three work within the selected drive
write_from_fifo         equ     2
initialise_selected     equ     3
sense_floppy            equ     4
read_system             equ     5       ;   a sector of SYSTEM, to dma_address
mount_table             equ     6       ;   judge the slave's disk table, and mark what is read-only
judge_sector            equ     7       ;   may the slave use that drive and sector at all?
judge_drive             equ     8       ;   may it keep everyone else from that drive?

; The floppy formatter, which works on disk_drive. Its results are Command 13's codes.
format_density          equ     30h     ; 0, 1 or 2: 128, 256 or 512 bytes a sector
format_fill             equ     31h
format_side             equ     32h     ; these three tell of the track just done
format_track            equ     33h
format_tracks_left      equ     34h
format_order            equ     35h
claim_formatter         equ     0
start_format            equ     1
format_next_track       equ     2

; The clock
clock_time              equ     40h     ; six ports: second, minute, hour, day, month, year
clock_ticks             equ     46h     ; four ports: milliseconds, counting up for ever
clock_order             equ     4Ah
latch_time              equ     0
set_time                equ     1       ;   fails unless the time exists and an operator asks
latch_ticks             equ     2

; The printer ports, and the other outputs. Their results are Command 14's codes.
device_number           equ     50h
device_taken            equ     51h     ; how many bytes send_memory got rid of
device_order            equ     52h
sense_device            equ     0       ;   its result is these bits instead:
is_present              equ     0       ;     its slave is attached, or the master has that output
is_refusing             equ     1       ;     its user takes nothing from others
is_full                 equ     2
is_locked_by_use        equ     3       ;     a printer that is not spooled
is_output_only          equ     4       ;     the input of a parallel port that has a printer
send_memory             equ     1       ;   dma_count bytes from dma_address
send_fifo               equ     2       ;   all of the FIFO's data, or none
end_job                 equ     3       ;   for these two, device 0FFh means all
flush_device            equ     4

; The console
console_data            equ     60h     ; writes to the CRT; reading takes a key
console_keys            equ     61h     ; not 0 if a key waits

; The front panel
lights                  equ     70h     ; word: the routine at work, which the operator sees by name
