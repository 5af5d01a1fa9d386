// HELP for the programs on the system disk. A topic's lines fit the 64-column screen.

function physicalOnly(name: string, what: string): string {
  return `${name}\nOnly tends ${what}, so it has nothing to do here.`;
}

export const UTILITY_TOPICS: Readonly<Record<string, string>> = {
  BACKUP: `BACKUP [A] [:source] [TO] [:destination]
Copies every file, and the disk's name, to another disk. The
two may differ in size. Nothing changes unless the files fit.
A empties the destination without asking.`,
  BASIC: `BASIC
Starts SUPERBASIC. CMD"S" comes back.`,
  BBASIC: `BBASIC
Starts SUPERBASIC with its trace and single step.`,
  CAT: `CAT [mask] [:d] [(A,I,M,P,R,S)]
Lists a disk's files, as DIR does.
M shows the tracks and granules that each file lies in.`,
  CDIR: `CDIR [:d]
Wipes the names of killed files. RESTOR cannot undo this.`,
  CONVERT: physicalOnly("CONVERT", "physical drives"),
  COPY: `COPY [#]file1[:d] [TO] [file2][:d]
COPY :d [#]file1 [TO] file2
Copies a file, over any of the same name. The copy keeps the
file's date, or with # has today's.`,
  DBLFIX: physicalOnly("DBLFIX", "physical drives"),
  DDT: physicalOnly("DDT", "physical drives"),
  FMAP: `FMAP [:d] [P][D]
Shows which of a disk's granules are in use.
P prints the map too, and D double-spaces it.`,
  FORMAT: `FORMAT [:d] [A] [-name]
Empties a disk, and gives it a name, a date and a password.
A does not ask whether its files may go.`,
  GR: `GR
From then on, Control-G changes the keyboard to block graphics
and back. The digits, the letters and the up arrow give them.`,
  LO: `LO [file]
Copies a program so that it loads at another address, or saves
its bare bytes in a file or on sectors. * starts again.`,
  MEM: `MEM
Tests memory up to TOPMEM, and leaves it as it was.`,
  MEMDISK: `MEMDISK [tracks]      on a Model I or III
MEMDISK [:d] [(S)]    on the others
Makes a drive in memory, which lasts until you leave.
MEMDISK (X) removes it, and MEMDISK (R) brings it back.`,
  MINIDOS: `F6 or Control-^ opens minidos, whatever is running.
  C file1 [TO] file2   copy a file
  D[I or S][d]         list a disk's files
  K file               kill a file
  L file               list a file
  M                    turn DEBUG on
  Pn                   send the byte n to the printer
  V                    change between 64 and 80 columns
BREAK or ! goes back to the program.`,
  PRT: `PRT [code,code,...]
Keeps those codes, in decimal, from the printer. PRT alone asks
for them, and whether to shift graphics for an Epson.`,
  RS: `RS
Searches memory for a byte or a word. For a word, the mnemonic
C finds calls, J jumps and L loads. C and J may be followed by
a condition, as in JNZ.`,
  SPOOL: `SPOOL [ALL]
Shows the shared printers and your jobs. SPOOL HELP lists the
ways to hold, cancel, move and reprint them.`,
  TAPE: physicalOnly("TAPE", "cassette tape"),
  UNERASE: `UNERASE [filespec] [LIST | REPLACE | number]
Brings back files that were killed or overwritten. UNERASE HELP
says more.`,
  VFU: `VFU
Copies, moves, purges, runs or prints a choice of files.
In the list, Y marks a file and N or SPACE passes it over. The
arrows move, and ENTER ends the choosing.
BREAK stops a job after the file that it is on.`,
  ZAP: `ZAP
Shows and changes sectors, files and memory. It also copies,
verifies and wipes sectors, and mends a directory.
Numbers are decimal, or hex with an H. BREAK goes back a step.
The arrows, + and - turn the page, and M starts changing it:
@ swaps hex and text, and ENTER ends. A sector is written only
at a second ENTER.`,
};
