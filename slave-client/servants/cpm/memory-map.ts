// CP/M in a slave's memory (MDZ/OS manual §6.5). SLVCPM.asm, its includes and CPMIOX.asm agree with this.
//
//   0000-00FF  page zero
//   0100-CBFF  programs; up to D3FF for one that ends with a warm boot
//   CC00-D3FF  CCP: two jumps, the command buffer, an FCB, traps, stack
//   D400-E1FF  BDOS: serial number, entry, error addresses, traps, stack
//   E200-E3FF  BIOS: jump table, traps
//   E400-EC7F  disk parameter headers and blocks, directory buffer, allocation vectors
//   EC80-EEE8  the warm boot's stack
//   EEE9-EFFF  I/O overlay
//
// The large map (CPMLARGE.asm) stands only while one program runs:
//
//   0100-F9FF  the program
//   FA00-FAFF  BDOS
//   FB00-FC3F  BIOS
//   FC40-FD9F  I/O overlay, and traps in place of the executive
//   FDA0-FFFF  disk parameter headers and blocks, directory buffer, one allocation vector

export const Address = {
  warmBootJump: 0x0000,
  ioByte: 0x0003,
  /** The user number in the high four bits, and the current drive in the low four. */
  driveAndUser: 0x0004,
  bdosJump: 0x0005,
  defaultFcb: 0x005c,
  defaultDma: 0x0080,
  program: 0x0100,

  ccp: 0xcc00,
  /** The entry that ignores what is in the command buffer. */
  ccpPrompt: 0xcc03,
  /** As call 10 takes it: the room, the length, the characters. */
  commandBuffer: 0xcc06,
  commandText: 0xcc08,
  commandPointer: 0xcc88,
  ccpFcb: 0xcc90,
  runProgram: 0xcd00,
  ccpStack: 0xd400,

  bdos: 0xd400,
  bios: 0xe200,
  bootStack: 0xeee8,
  overlay: 0xeee9,
  executive: 0xf000,

  /** Holds the address that a program in the large map returns to, above the BDOS's own stack. */
  largeProgramStack: 0xfafe,
} as const;

/** Where the parts are that both maps have. */
export interface MemoryMap {
  readonly bdos: number;
  readonly bdosStack: number;
  readonly bios: number;
  readonly overlay: number;
  readonly deviceTables: number;
  readonly diskHeaders: number;
  readonly diskParameters: number;
  readonly directoryBuffer: number;
  readonly allocationVectors: number;
  /** 0 where the drives share one vector, which is then the latest drive's. */
  readonly allocationVectorSpacing: number;
}

/** From the start of the part that each name begins with. */
export const Offset = {
  bdosEntry: 0x06,
  bdosErrorHandlers: 0x09,
  biosUnsettled: 0x54,
  overlayReleasePrinter: 0x15,
} as const;

export const DOCUMENTED_MAP: MemoryMap = {
  bdos: Address.bdos,
  bdosStack: Address.bios,
  bios: Address.bios,
  overlay: Address.overlay,
  deviceTables: 0xef31,
  diskHeaders: 0xe400,
  diskParameters: 0xe480,
  directoryBuffer: 0xe500,
  allocationVectors: 0xe580,
  allocationVectorSpacing: 0x100,
};

export const LARGE_MAP: MemoryMap = {
  bdos: 0xfa00,
  bdosStack: 0xfae0,
  bios: 0xfb00,
  overlay: 0xfc40,
  deviceTables: 0xfc68,
  diskHeaders: 0xfda0,
  diskParameters: 0xfe10,
  directoryBuffer: 0xfe80,
  allocationVectors: 0xff00,
  allocationVectorSpacing: 0,
};
