; JOEMAST, the master executive (MDZ/OS manual §1.3.2 and §4). docs/master.md describes its machine.
;
; A command's routine is entered with IX just below the slave's holding buffer, so that (ix+2) is
; what the manual calls byte 2. It answers by changing those bytes and returning. Every routine keeps
; IX, and may change any other register unless its comment says otherwise.

#include "ports.asm"
#include "memory.asm"

        org     0
#include "executive.asm"
#include "fifo.asm"
#include "table-locks.asm"
#include "disks.asm"
#include "system-files.asm"
#include "open-files.asm"
#include "devices.asm"
#include "console.asm"
#include "00-boot-me.asm"
#include "01-disk-access.asm"
#include "02-disk-size.asm"
#include "03-file-locking.asm"
#include "04-return-user.asm"
#include "05-fetch-disk-table.asm"
#include "06-store-disk-table.asm"
#include "07-search-disk-table.asm"
#include "08-device-locks.asm"
#include "09-drive-lock.asm"
#include "10-force-boot.asm"
#include "11-lock-disk-table.asm"
#include "12-time-of-day.asm"
#include "13-format-floppy.asm"
#include "14-dispatch-io.asm"
#include "15-printer-release.asm"
#include "24-block-output.asm"
