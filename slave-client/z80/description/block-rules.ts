// The block instructions of the ED page. One that repeats does so by running itself again, so an
// interrupt or the end of a budget can come between any two bytes.
import { Flag } from "../cpu.ts";
import { carry, flagIf, setFlags, signZeroYX, YX } from "./arithmetic.ts";
import {
  BYTE,
  byteAt,
  choose,
  flagsOf,
  input,
  output,
  spend,
  temporary,
  when,
} from "./language.ts";
import type { Effect, Expression } from "./language.ts";
import { pick, rule } from "./page.ts";
import { A, B, BC, C, DE, F, HL, L, PC, WZ } from "./state.ts";

interface BlockOperation {
  /** Upwards, downwards, and the same two repeating. */
  readonly mnemonics: readonly string[];
  /** `step` is 1 or -1. */
  once(step: number): Effect;
  readonly unfinished: Expression;
  readonly onRepeat?: Effect;
}

const INSTRUCTION_LENGTH = 2;

const data = temporary("data", BYTE);
const hiddenSum = temporary("hiddenSum");
const halfBorrow = temporary("halfBorrow", Flag.halfCarry);

const moreToCount = flagIf(BC.differsFrom(0), Flag.parity);

function blockYX(value: Expression): Expression {
  return value.and(Flag.x).or(value.bitAs(1, Flag.y));
}

function move(step: number): Effect {
  return [
    data.set(byteAt(HL)),
    byteAt(DE).set(data),
    HL.set(HL.plus(step)),
    DE.set(DE.plus(step)),
    BC.set(BC.minus(1)),
    setFlags(F.and(Flag.sign | Flag.zero | Flag.carry), blockYX(A.plus(data)), moreToCount),
  ];
}

function search(step: number): Effect {
  return [
    data.set(byteAt(HL)),
    hiddenSum.set(A.minus(data)),
    halfBorrow.set(A.xor(data).xor(hiddenSum)),
    HL.set(HL.plus(step)),
    WZ.set(WZ.plus(step)),
    BC.set(BC.minus(1)),
    setFlags(
      flagsOf(hiddenSum).and(Flag.sign | Flag.zero),
      blockYX(hiddenSum.minus(halfBorrow.differsFrom(0))),
      halfBorrow,
      moreToCount,
      carry,
      Flag.subtract,
    ),
  ];
}

function setTransferFlags(addend: Expression): Effect {
  return [
    hiddenSum.set(data.plus(addend.and(BYTE))),
    setFlags(
      signZeroYX(B),
      choose(hiddenSum.exceeds(BYTE), Flag.halfCarry | Flag.carry, 0),
      flagsOf(hiddenSum.and(0b111).xor(B)).and(Flag.parity),
      data.bitAs(7, Flag.subtract),
    ),
  ];
}

function receive(step: number): Effect {
  return [
    WZ.set(BC.plus(step)),
    input(data, BC),
    byteAt(HL).set(data),
    HL.set(HL.plus(step)),
    B.set(B.minus(1)),
    setTransferFlags(C.plus(step)),
  ];
}

function send(step: number): Effect {
  return [
    data.set(byteAt(HL)),
    B.set(B.minus(1)),
    output(BC, data),
    WZ.set(BC.plus(step)),
    HL.set(HL.plus(step)),
    setTransferFlags(L),
  ];
}

// While it steps PC back, the chip passes B and the carry through its adder once more.
const disturbTransferFlags: Effect = [
  hiddenSum.set(choose(F.and(Flag.subtract), B.minus(carry), B.plus(carry))),
  setFlags(
    F.and(~Flag.halfCarry)
      .xor(flagsOf(hiddenSum.and(0b111)).and(Flag.parity))
      .xor(Flag.parity),
    hiddenSum.xor(B).and(Flag.halfCarry),
  ),
];

const OPERATIONS: readonly BlockOperation[] = [
  { mnemonics: ["LDI", "LDD", "LDIR", "LDDR"], once: move, unfinished: BC },
  {
    mnemonics: ["CPI", "CPD", "CPIR", "CPDR"],
    once: search,
    unfinished: F.and(Flag.parity | Flag.zero).equals(Flag.parity),
  },
  {
    mnemonics: ["INI", "IND", "INIR", "INDR"],
    once: receive,
    unfinished: B,
    onRepeat: disturbTransferFlags,
  },
  {
    mnemonics: ["OUTI", "OUTD", "OTIR", "OTDR"],
    once: send,
    unfinished: B,
    onRepeat: disturbTransferFlags,
  },
];

const runAgain: Effect = [
  spend(5),
  PC.set(PC.minus(INSTRUCTION_LENGTH)),
  WZ.set(PC.plus(1)),
  setFlags(F.and(~YX), PC.shiftRight(8).and(YX)),
];

export const BLOCK_RULE = rule("10 1rd 0oo", ({ r: repeats, d: downwards, o }) => {
  const operation = pick(OPERATIONS, o);
  const repetition = when(operation.unfinished, runAgain, operation.onRepeat ?? []);
  return {
    mnemonic: pick(operation.mnemonics, repeats * 2 + downwards),
    tStates: 16,
    effect: [operation.once(downwards ? -1 : 1), repeats ? repetition : []],
  };
});
