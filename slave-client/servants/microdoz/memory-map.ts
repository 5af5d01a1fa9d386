// A slave's memory under MicroDoZ (MicroDoZ manual §3, §5). SLVMDOZ.asm lays out the same.
//
//   0000  jump to the warm boot      DC00  jumps and traps
//   0003  I/O byte                   E800  configure block
//   0004  default drive              E900  I/O block
//   0005  jump to the calls          EA00  directory buffer
//   0080  command buffer             EC00  MicroDoZ's own stack
//   0100  programs                   F000  slave executive

export const PageZero = {
  warmBoot: 0x0000,
  ioByte: 0x0003,
  defaultDrive: 0x0004,
  call: 0x0005,
  end: 0x0008,
} as const;

export const COMMAND_BUFFER = 0x0080;
/** The buffer's 127 bytes, less the CR. */
export const MAX_COMMAND_LENGTH = 126;

export const MICRODOZ_START = 0xdc00;
export const MICRODOZ_END = 0xefff;
export const CALL_ENTRY = MICRODOZ_START + 6;
export const RESIDENT_ENTRY = MICRODOZ_START + 9;

export const IO_SECTION = 0xe800;
export const IO_SECTION_SIZE = 512;
export const DIRECTORY_BUFFER = 0xea00;
export const LOCAL_STACK = MICRODOZ_END + 1;
export const MEMORY_SIZE = 0x10000;

/** The configure block (§5.1). */
export const Configure = {
  linesPerPage: IO_SECTION,
  hidesSystemFiles: IO_SECTION + 0x03,
  clearScreen: IO_SECTION + 0x04,
  cursorPrefix: IO_SECTION + 0x14,
  rowOffset: IO_SECTION + 0x24,
  columnOffset: IO_SECTION + 0x25,
  turnkeyLength: IO_SECTION + 0x26,
  turnkey: IO_SECTION + 0x27,
  backspaceEcho: IO_SECTION + 0x78,
  recogniseBackspace: IO_SECTION + 0x80,
} as const;

/** The I/O block's jump table (§5.3). */
export const IoRoutine = {
  input: IO_SECTION + 0x100,
  output: IO_SECTION + 0x102,
  panic: IO_SECTION + 0x104,
  initialise: IO_SECTION + 0x106,
  inputStatus: IO_SECTION + 0x108,
  outputStatus: IO_SECTION + 0x10a,
  releasePrinters: IO_SECTION + 0x10c,
} as const;
