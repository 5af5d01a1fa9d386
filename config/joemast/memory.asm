; The master's memory.
;
;   0000H   code
;   4000H   holding buffers, the queue, variables and the stack
;   8000H   the tables

max_slaves              equ     64
command_size            equ     32
sector_size             equ     512

holding_buffers         equ     4000h   ; a command string for each slave
queue                   equ     4800h   ; a ring of slave numbers, which fills one page
sector_buffer           equ     4900h
queue_head              equ     4B00h   ; word: the next number to take
queue_tail              equ     4B02h   ; word: where the next number goes
slave                   equ     4B04h   ; the slave whose command is being carried out
holding_buffer          equ     4B05h   ; word: that slave's
stack_top               equ     5000h

; The host reads the tables too, stores them, and puts them back after a restart. It finds them by
; these names, and relies on their layouts. JOEMAST never clears them.
tables_start            equ     8000h

; Seven entries for each slave (§6.2).
disk_tables             equ     tables_start
logical_drives          equ     7
entry_size              equ     8       ; drive, -size (2), directory, offset (2), lock, read-only
disk_table_size         equ     logical_drives * entry_size

; Eight entries for each slave (§4.4), one for each time that it has opened a file.
open_files              equ     disk_tables + max_slaves * disk_table_size
files_per_slave         equ     8
open_file_size          equ     8       ; handle (2; 0 if free), drive, address (2), locked, spare (2)
last_handle             equ     open_files + max_slaves * files_per_slave * open_file_size

; Command 8's two buffers (§4.9). The first has a state and a holder for each device.
lock_buffer_size        equ     512
io_lock_table           equ     last_handle + 2
user_buffer             equ     io_lock_table + lock_buffer_size

; A byte for each physical drive (§4.10), then for each the slave that set that byte.
drive_count             equ     29
drive_locks             equ     user_buffer + lock_buffer_size

; The tables' own locks: the holder, the last holder, whether another has asked, and since when (4).
table_lock_size         equ     7
disk_table_lock         equ     drive_locks + 2 * drive_count
io_table_lock           equ     disk_table_lock + table_lock_size
user_buffer_lock        equ     io_table_lock + table_lock_size
drive_table_lock        equ     user_buffer_lock + table_lock_size

tables_end              equ     drive_table_lock + table_lock_size
