// Tells, from the instructions that follow a look at the keyboard, whether only BREAK was wanted.
import type { Memory } from "../../z80/index.ts";
import { Key } from "./keys.ts";

/** In the matrix's seventh row. */
const BREAK_BIT = 0x04;
const Opcode = { and: 0xe6, compare: 0xfe, bits: 0xcb, testBreakBitOfA: 0x57 } as const;
const TEST_BREAK_BIT_AT_HL = 0x56;
const TEST_SIZE = 2;

/** Where each conditional instruction goes on to when there was no BREAK. */
type Exit = (memory: Memory, address: number) => number;
const past =
  (size: number): Exit =>
  (_, address) =>
    address + size;
const relative: Exit = (memory, address) =>
  address + 2 + ((memory.readByte(address + 1) << 24) >> 24);
const absolute: Exit = (memory, address) => memory.readWord(address + 1);

/** By opcode: the size of JR, JP, CALL and RET on Z and on NZ, and where the jumps lead. */
const BRANCHES = new Map<number, { isOnZero: boolean; taken?: Exit; notTaken: Exit }>([
  [0x28, { isOnZero: true, taken: relative, notTaken: past(2) }],
  [0x20, { isOnZero: false, taken: relative, notTaken: past(2) }],
  [0xca, { isOnZero: true, taken: absolute, notTaken: past(3) }],
  [0xc2, { isOnZero: false, taken: absolute, notTaken: past(3) }],
  [0xcc, { isOnZero: true, notTaken: past(3) }],
  [0xc4, { isOnZero: false, notTaken: past(3) }],
  [0xc8, { isOnZero: true, notTaken: past(1) }],
  [0xc0, { isOnZero: false, notTaken: past(1) }],
]);

/** AND, CP, OR A, AND A, BIT, the rotations, and copies of A: whatever takes a further look. */
const USES_OF_A = [0xe6, 0xfe, 0xb7, 0xa7, 0xcb, 0x07, 0x0f, 0x17, 0x1f, 0x47, 0x4f, 0x57, 0x5f];

/** Whether the program, having found no BREAK, goes on without another look at the byte. */
function ignoresRest(memory: Memory, address: number, isZero: boolean): boolean {
  const branch = BRANCHES.get(memory.readByte(address));
  const exit = branch?.isOnZero === isZero ? branch.taken : branch?.notTaken;
  const next = exit?.(memory, address);
  return branch !== undefined && (next === undefined || !USES_OF_A.includes(memory.readByte(next)));
}

function isAt(memory: Memory, address: number, opcode: number, operand: number): boolean {
  return memory.readByte(address) === opcode && memory.readByte(address + 1) === operand;
}

/** `next` is the instruction after the one that read the matrix. */
export function isMatrixBreakCheck(memory: Memory, next: number): boolean {
  if (isAt(memory, next - TEST_SIZE, Opcode.bits, TEST_BREAK_BIT_AT_HL)) {
    return true;
  }
  if (isAt(memory, next, Opcode.bits, Opcode.testBreakBitOfA)) {
    return ignoresRest(memory, next + TEST_SIZE, true);
  }
  if (isAt(memory, next, Opcode.compare, BREAK_BIT)) {
    return ignoresRest(memory, next + TEST_SIZE, false);
  }
  return isAt(memory, next, Opcode.and, BREAK_BIT);
}

const DECREMENT_A = 0x3d;

/** `next` is where a call to the keyboard driver returns. */
export function isDriverBreakCheck(memory: Memory, next: number): boolean {
  if (memory.readByte(next) === DECREMENT_A) {
    return ignoresRest(memory, next + 1, false);
  }
  return (
    isAt(memory, next, Opcode.compare, Key.break) && ignoresRest(memory, next + TEST_SIZE, false)
  );
}
