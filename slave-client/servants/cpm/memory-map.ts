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
  bdosEntry: 0xd406,
  errorHandlers: 0xd409,
  bdosStack: 0xe200,

  bios: 0xe200,
  unsettled: 0xe254,
  diskHeaders: 0xe400,
  diskParameters: 0xe480,
  directoryBuffer: 0xe500,
  allocationVectors: 0xe580,
  bootStack: 0xeee8,

  overlay: 0xeee9,
  overlayReleasePrinter: 0xeefe,
  executive: 0xf000,
} as const;
