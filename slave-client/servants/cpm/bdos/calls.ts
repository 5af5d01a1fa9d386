import type { Task } from "#task";

/** What a program puts in C before it calls 0005H. */
export const Call = {
  systemReset: 0,
  consoleInput: 1,
  consoleOutput: 2,
  readerInput: 3,
  punchOutput: 4,
  listOutput: 5,
  directConsole: 6,
  getIoByte: 7,
  setIoByte: 8,
  printString: 9,
  readLine: 10,
  consoleStatus: 11,
  version: 12,
  resetDisks: 13,
  selectDisk: 14,
  open: 15,
  close: 16,
  searchFirst: 17,
  searchNext: 18,
  delete: 19,
  readSequential: 20,
  writeSequential: 21,
  make: 22,
  rename: 23,
  loginVector: 24,
  currentDisk: 25,
  setDma: 26,
  allocationVector: 27,
  writeProtect: 28,
  readOnlyVector: 29,
  setAttributes: 30,
  diskParameters: 31,
  userNumber: 32,
  readRandom: 33,
  writeRandom: 34,
  fileSize: 35,
  setRandomRecord: 36,
  resetDrives: 37,
  writeZeroFilled: 40,
  /** These two are MP/M II's. */
  lockRecord: 42,
  unlockRecord: 43,
  /** These are CP/M 3's, and the last is MP/M II's. */
  freeSpace: 46,
  flushBuffers: 48,
  dateAndTime: 105,
  returnCode: 108,
  printBlock: 111,
  listBlock: 112,
  dateAndSeconds: 155,
} as const;

/** In E: asks call 32 for the user number, and call 6 for a key. */
export const ASK = 0xff;

/** Takes DE, and returns what goes in HL; nothing means 0. */
export type Handler = (argument: number) => Task<number | void>;
export type Handlers = { readonly [Name in keyof typeof Call]?: Handler };

export function lowByte(argument: number): number {
  return argument & 0xff;
}

export function nameIn(calls: Readonly<Record<string, number>>, call: number): string | undefined {
  return Object.keys(calls).find((name) => calls[name] === call);
}
