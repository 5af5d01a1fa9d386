// One CPU's WebAssembly memory:
//
//   00000H  the Z80's 64K
//   10000H  a mark for each of those bytes
//   20000H  the arrivals at each of those addresses, 32 bits each
//   60000H  the S, Z, Y, X and parity flags of each byte
//   60100H  how each 256 bytes of the 64K are mapped
//   60200H  the state variables, 32 bits each
import { ALL_BITS, Cell } from "../description/language.ts";
import type { Variable } from "../description/language.ts";
import * as state from "../description/state.ts";

export const MEMORY_PAGES = 7;
export const ADDRESS_SPACE = 0x10000;
export const MARKS_START = ADDRESS_SPACE;
/**
 * An address where the translation can be entered has the complement of its section's number, which
 * is negative. Any other has the count of jumps to it.
 */
export const ARRIVALS_START = MARKS_START + ADDRESS_SPACE;
export const ARRIVAL_SHIFT = 2;
export const LARGEST_COUNT = 0x7fffffff;
export const FLAG_TABLE_START = ARRIVALS_START + (ADDRESS_SPACE << ARRIVAL_SHIFT);
export const FLAG_TABLE_LENGTH = 0x100;
export const MAP_START = FLAG_TABLE_START + FLAG_TABLE_LENGTH;
export const MAP_SHIFT = 8;
export const MAP_LENGTH = ADDRESS_SPACE >> MAP_SHIFT;
export const STATE_START = MAP_START + MAP_LENGTH;

export const Mapped = { reads: 1, writes: 2 } as const;
/** A mapped access goes to the port handlers, with this added to its address. */
export const MEMORY_REQUEST = ADDRESS_SPACE;

/** The Z80's store to a translated byte makes it a rewritten one. */
export const Mark = { none: 0, translated: 1, rewritten: 2 } as const;
/** Set when a translated byte is stored to: the translation must not run again. */
export const codeChanged = new Cell("codeChanged", "state", 1);

/** Counts T-states down. An engine returns after the instruction that takes it to zero or less. */
export const remaining = new Cell("remaining", "state", ALL_BITS);
/** A pause moves `remaining` here, so that there is only one thing to check. */
export const unspent = new Cell("unspent", "state", ALL_BITS);

const slots = new Map<Variable, number>();

function allocate({ variable }: Cell): number {
  const slot = slots.size;
  slots.set(variable, slot);
  return slot;
}

/** Each state variable's index among the 32-bit words at STATE_START. */
export const Slot = {
  a: allocate(state.A),
  f: allocate(state.F),
  bc: allocate(state.BC),
  de: allocate(state.DE),
  hl: allocate(state.HL),
  ix: allocate(state.IX),
  iy: allocate(state.IY),
  sp: allocate(state.SP),
  pc: allocate(state.PC),
  alternateAf: allocate(state.alternateAF),
  alternateBc: allocate(state.alternateBC),
  alternateDe: allocate(state.alternateDE),
  alternateHl: allocate(state.alternateHL),
  i: allocate(state.I),
  wz: allocate(state.WZ),
  iff1: allocate(state.IFF1),
  iff2: allocate(state.IFF2),
  fetchCount: allocate(state.fetchCount),
  refreshTopBit: allocate(state.refreshTopBit),
  interruptMode: allocate(state.interruptMode),
  interruptLine: allocate(state.interruptLine),
  halted: allocate(state.halted),
  trapped: allocate(state.trapped),
  aftermath: allocate(state.aftermath),
  remaining: allocate(remaining),
  unspent: allocate(unspent),
  codeChanged: allocate(codeChanged),
} as const;

export function addressOf(variable: Variable): number {
  const slot = slots.get(variable);
  if (slot === undefined) {
    throw new Error(`The variable ${variable.name} has no place in memory.`);
  }
  return STATE_START + slot * Int32Array.BYTES_PER_ELEMENT;
}
