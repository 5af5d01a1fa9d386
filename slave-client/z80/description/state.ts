// Everything that the Z80 remembers from one instruction to the next, besides memory.
import { ALL_BITS, BYTE, Cell, highHalf, joined, lowHalf, Place, WORD } from "./language.ts";

function state(name: string, possibleBits: number): Cell {
  return new Cell(name, "state", possibleBits);
}

export const A = state("A", BYTE);
export const F = state("F", BYTE);
export const BC = state("BC", WORD);
export const DE = state("DE", WORD);
export const HL = state("HL", WORD);
export const IX = state("IX", WORD);
export const IY = state("IY", WORD);
export const SP = state("SP", WORD);
/** In an instruction's effect, PC is already past the instruction. */
export const PC = state("PC", WORD);
export const I = state("I", BYTE);

export const AF = joined("AF", A, F);
export const B = highHalf("B", BC);
export const C = lowHalf("C", BC);
export const D = highHalf("D", DE);
export const E = lowHalf("E", DE);
export const H = highHalf("H", HL);
export const L = lowHalf("L", HL);

export const alternateAF = state("AF'", WORD);
export const alternateBC = state("BC'", WORD);
export const alternateDE = state("DE'", WORD);
export const alternateHL = state("HL'", WORD);

/** Stands for IX or IY, whichever the prefix chose. An engine puts the one in its place. */
export const XY = state("{xy}", WORD);

/** The hidden address latch, also known as MEMPTR. It shows in the flags of BIT n,(HL). */
export const WZ = state("WZ", WORD);

/** R counts opcode fetches in its low seven bits, and keeps the top bit that it was given. */
export const REFRESH_COUNT_BITS = 0x7f;
export const REFRESH_TOP_BIT = 0x80;
export const fetchCount = state("fetchCount", ALL_BITS);
export const refreshTopBit = state("refreshTopBit", REFRESH_TOP_BIT);
export const R = new Place("R", fetchCount.and(REFRESH_COUNT_BITS).or(refreshTopBit), (value) => [
  fetchCount.set(value),
  refreshTopBit.set(value),
]);

export const IFF1 = state("IFF1", 1);
export const IFF2 = state("IFF2", 1);
export const interruptMode = state("interruptMode", 0b11);
export const interruptLine = state("interruptLine", 1);
export const halted = state("halted", 1);
export const trapped = state("trapped", 1);

/** What the last instruction left for the next one. All in one word, so one store clears it. */
export const aftermath = state("aftermath", WORD);
export const Aftermath = {
  /** The hidden register Q: the flags if they were just computed, or else zero. */
  q: BYTE,
  /** After EI, a maskable interrupt waits for one more instruction. */
  enabledInterrupts: 0x100,
  /** So it does after a RETN or RETI that changes IFF1. */
  restoredInterrupts: 0x200,
  /** LD A,I and LD A,R: an interrupt now clears the copy of IFF2 in the parity flag. */
  copiedIff2: 0x400,
  /** Not even an NMI comes between two prefixes. */
  withinPrefixes: 0x800,
} as const;
