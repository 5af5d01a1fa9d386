// The slave executive's handles (MDZ/OS manual §6.3). SLVEXEC.asm puts them in memory.

export const Handle = {
  initialise: 0xf000,
  panic: 0xf003,
  input: 0xf006,
  output: 0xf009,
  inputStatus: 0xf00c,
  outputStatus: 0xf00f,
  disk: 0xf012,
  diskTableEntry: 0xf01e,
  diskSize: 0xf021,
  reboot: 0xf024,
  /** A word: where the slave's disk table is. */
  diskTablePointer: 0xf027,
  /** A byte: non-zero lets a hard disk segment be initialised. */
  hardDiskInitialise: 0xf029,
  openLock: 0xf02a,
  lockFile: 0xf02d,
  unlockFile: 0xf030,
  closeFile: 0xf033,
  returnUser: 0xf036,
  /** A byte: the slave's number. */
  user: 0xf039,
  fetchDiskTable: 0xf03a,
  storeDiskTable: 0xf03d,
  releasePrinters: 0xf040,
  directCommand: 0xf058,
  crtBreakVector: 0xf067,
  crtCarrierVector: 0xf06d,
  report: 0xf074,
  // Our own. These two keep every register around a call of the vectors above.
  signalBreak: 0xf07a,
  signalCarrierLost: 0xf07d,
  fifoBuffer: 0xf080,
} as const;
