// HELP for the library commands. A topic's lines fit the 64-column screen.

export const LIBRARY_TOPICS: Readonly<Record<string, string>> = {
  APPEND: `APPEND file1 [TO] file2
Adds file1 to the end of file2. Record lengths must match.`,
  ASSIGN: `ASSIGN [d=segment]
Lists the segments in the drives, or puts one in drive 0 to 6.`,
  ATTRIB: `ATTRIB file (I,V,A=password,U=password,P=level)
I hides the file from DIR, and V shows it again.
U sets the password that allows everything.
A sets the password that allows only the level P:
KILL, RENAME, WRITE, READ, EXEC or NONE.`,
  AUTO: `AUTO [!][#]command
Stores a command of up to 31 characters, to run at each boot.
! keeps it from being skipped, and # keeps it off the screen.
AUTO alone removes it, AUTO ? shows it, and AUTO % runs it.`,
  BLINK: `BLINK [(OFF)]
Makes the cursor blink, or hold steady.`,
  BOOT: `BOOT [1|3|4|MAX80|ESOTERIC]
Starts the system afresh, as another model if one is named.`,
  BUILD: `BUILD file [(A)]
Stores what you type in a file for DO, until BREAK.
A adds to the file. A line may begin with % to show a remark,
# to show one and pause, or $ to turn the display off.`,
  CLEAR: `CLEAR
Fills the programs' memory with zeros, up to TOPMEM.`,
  CLOCK: `CLOCK [(OFF)]
Shows the time at the top right of the screen, or stops that.`,
  CLRDSK: `CLRDSK [:d]
Wipes the granules that no file is using.`,
  CLS: `CLS
Clears the screen.`,
  CONFIG: `CONFIG [:d (P=n,WP,WE,N,X)]
Lists the drives, or changes one. P picks its physical drive,
WP protects it from writing, WE allows writing, N removes it,
and X keeps the settings for the next boot.`,
  DATE: `DATE [mm/dd/yy]
Shows the date, or sets it.`,
  DDAM: `DDAM
Only tends physical drives, so it has nothing to do here.`,
  DEAD: `DEAD
Fills memory with zeros, and then boots.`,
  DEBUG: `DEBUG [(OFF)]
Opens the debugger at each program's start, and at F9.
  I, C      one instruction; C runs a CALL to its end
  N, E      the same, again and again until a key
  Ga,b      go on, from a if given, and stop at b
  Da        show memory at a; the arrows, + and - move it
  Ma        change bytes from a; SPACE goes on, ENTER ends
  Rrp a     load a register pair, such as RHL' 7000
  X, S, P   show registers and memory, memory, or registers
  Q         back from P         U   keep the display moving
  F, O      display off, and on
Numbers are hex, and end with SPACE or ENTER. G402D quits.`,
  DEVICE: `DEVICE
Lists the devices, their drivers, and any links and routes.`,
  DIR: `DIR [mask] [:d] [(A,I,P,R,S)]
Lists a disk's files. In a mask, ? is any one character and *
is any run of them; a - in front lists all that do not match.
A adds dates and sizes, and P prints the list.
I, S and R add invisible, system and removed files.
At the prompt, a drive's number alone does the same as DIR.`,
  DO: `DO file
Takes keys from the file, by default /IDO, until it ends.`,
  DUMP: `DUMP file (START=a,END=b[,TRA=c][,CIM][,TITLE])
Saves memory from a to b as a program that starts at c.
CIM saves the bare bytes. Write hex as X'7000'.`,
  EXIT: `EXIT
Leaves this system, and restarts the slave.`,
  FAST: `FAST
Runs the scheduler as fast as it can go.`,
  FORMS: `FORMS [(I,M=n,W=n,T=n,P=n,N=n,L,C,OFF,X)]
Shows or sets the printed page: margin M, width W, T lines of
text on a page of P lines, and N nulls after each line.
I starts a new count of lines, L adds line feeds, C prints to
the serial port, OFF undoes all, and X keeps it for next boot.`,
  FREE: `FREE
Shows the room that is left on every disk.`,
  HELP: `HELP [name]
Explains a command or a utility. HELP alone lists them.`,
  KEYBRD: `KEYBRD [(C=n,L=Y,W=Y,E=Y)]
Shows or sets what holds from the next boot: the cursor's code,
lower case, 80 columns, and graphics for an Epson printer.`,
  KILL: `KILL file
Removes the file. RESTOR may bring it back.`,
  LIB: `LIB
Lists the library commands.`,
  LINK: `LINK [device1 [TO] device2]
What goes to device2 goes to device1 too: DO, PR or SO.
LINK alone undoes all links.`,
  LIST: `LIST file [(C,G,D)]
Shows a file. C lets control codes through, and G graphics.
D shows it in hex, a sector at a time. BREAK stops it.`,
  LOAD: `LOAD file
Puts a program in memory without running it.`,
  PATCH: `PATCH file (REC=n[,BYTE=m]) b1;b2;...
PATCH file (REC=n) T=t1.t2>b1.b2
Changes bytes in sector n of a file: those from byte m on, or
those that match the target T. The bytes are in decimal.`,
  PRINT: `PRINT file [(C,G)]
PRINT"message
Prints a file or a line. C keeps control codes, and G graphics.`,
  PROT: `PROT [:d] [(LOCK,UNLOCK,DATE,PW)]
LOCK gives the disk's password to its visible files, UNLOCK
takes theirs off, and DATE dates them today. PW changes the
disk's password. With none of these, it renames the disk.`,
  RENAME: `RENAME [#]file1 [TO] file2
Gives a file another name, and with # today's date.`,
  RESET: `RESET
Undoes links, routes and clock tasks, and restores TOPMEM.`,
  RESTOR: `RESTOR file:d
Brings back a killed file, if its space has not been reused.`,
  ROUTE: `ROUTE [device1 [TO] device2]
ROUTE device [TO] file
Sends a device's bytes to another, or to a file.
ROUTE alone undoes all routes, and closes the file.`,
  SCREEN: `SCREEN
Prints what is on the screen.`,
  SEND: `SEND user text
Shows a line on another user's terminal. SEND alone tells more.`,
  SETCOM: `SETCOM [(BAUD=n,WORD=n,STOP=n,ODD,EVEN,PE,PD,TE,TD,DTR,RTS)]
Shows or sets the serial port.`,
  SKIP: `SKIP
Only tends physical drives, so it has nothing to do here.`,
  SLOW: `SLOW
Runs the scheduler at the speed of the real machine.`,
  TIME: `TIME [hh:mm:ss]
Shows the time, or sets it.`,
  TOPMEM: `TOPMEM [address]
Shows or sets the highest address that programs may use.
Give it in decimal, or in hex with an H.`,
  V64: `V64
Changes to 16 lines of 64 characters.`,
  V80: `V80
Changes to 24 lines of 80 characters.`,
  VERIFY: `VERIFY [(OFF)]
Has each sector read back after it is written, or stops that.`,
  WHO: `WHO
Lists who is using the system.`,
};
