// Level II's documented pointers, which programs peek and poke, and the memory that they divide.
//
//   4080  the pointers               programStart  the program, after a zero byte
//   5C00  our own few bytes          variables     simple variables
//   5D00  a tool's expression        arrays
//   5E80  the direct statement       free          ... up to the stack, which grows down
//   6000  file buffers               stackTop      string space, filled from `top` down
import { fail } from "../errors.ts";
import type { HostMemory } from "../host.ts";

export const Address = {
  firstPointer: 0x4080,
  lastKey: 0x4099,
  errorCode: 0x409a,
  printerColumn: 0x409b,
  randomSeed: 0x40aa,
  accumulatorType: 0x40af,
  spareDescriptor: 0x40d3,
  isInErrorHandler: 0x40f2,
  letterTypes: 0x4101,
  trace: 0x411b,
  doubleAccumulator: 0x411d,
  accumulator: 0x4121,
  afterPointers: 0x4152,
  /** A RET here turns USR back into Level II's. */
  usrExit: 0x41a9,
  signature: 0x5c00,
  bufferCount: 0x5c10,
  isBreakDisabled: 0x5c11,
  hasForeignRandom: 0x5c16,
  callOutcome: 0x5c17,
  stackedProgramCount: 0x5c1a,
  usrTable: 0x5c20,
  callStub: 0x5c40,
  toolExpression: 0x5d00,
  directStatement: 0x5e80,
  fileBuffers: 0x6000,
} as const;

const WORDS = {
  usrEntry: 0x408e,
  stackTop: 0x40a0,
  currentLine: 0x40a2,
  programStart: 0x40a4,
  inputBuffer: 0x40a7,
  top: 0x40b1,
  /** The highest free byte of string space. */
  nextString: 0x40d6,
  dataLine: 0x40da,
  /** The colon or zero before the statement under way. */
  statement: 0x40e6,
  stack: 0x40e8,
  errorLine: 0x40ea,
  /** The line that a period stands for. */
  dotLine: 0x40ec,
  errorStatement: 0x40ee,
  errorHandler: 0x40f0,
  breakLine: 0x40f5,
  /** Zero when CONT is not possible. */
  continuation: 0x40f7,
  variables: 0x40f9,
  arrays: 0x40fb,
  free: 0x40fd,
  data: 0x40ff,
  stopHandler: 0x5c12,
  bufferSize: 0x5c14,
  /** The last program that BBASIC has stacked above `top`. */
  stackedProgram: 0x5c18,
} as const;

/** The line number of a direct statement. */
export const DIRECT_LINE = 0xffff;

/** Kept free below the stack, for interrupts and the drivers. */
export const STACK_MARGIN = 100;

export type Pointers = Record<keyof typeof WORDS, number>;

export function pointersIn(memory: HostMemory): Pointers {
  const properties = Object.entries(WORDS).map(([name, address]): [string, PropertyDescriptor] => [
    name,
    { get: () => memory.readWord(address), set: (word: number) => memory.writeWord(address, word) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(properties)) as Pointers;
}

export function needRoom(pointers: Pointers, size: number): void {
  if (pointers.free + size + STACK_MARGIN > pointers.stack) {
    fail("outOfMemory");
  }
}
