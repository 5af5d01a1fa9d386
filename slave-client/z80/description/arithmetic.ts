// The arithmetic unit: what each operation gives, and its flags.
import { Flag } from "../cpu.ts";
import { BYTE, choose, expressionOf, flagsOf, temporary, union, WORD } from "./language.ts";
import type { Effect, Expression, Place, Value } from "./language.ts";
import { A, aftermath, Aftermath, F, HL, WZ } from "./state.ts";

/** The undocumented flags, which mostly copy bits 5 and 3 of a result. */
export const YX = Flag.y | Flag.x;
export const SIGN_ZERO_PARITY = Flag.sign | Flag.zero | Flag.parity;

export const carry = F.and(Flag.carry);

const operand = temporary("operand", WORD);
/** Not cut to size: the bit above the result is the carry. */
const total = temporary("total");
/** Bit n is the carry, or the borrow, into bit n of `total`. */
const carries = temporary("carries");

/** Sets F to the union of the parts, and Q with it. */
export function setFlags(first: Expression, ...others: Value[]): Effect {
  return [F.set(union(first, ...others)), aftermath.set(F)];
}

export function signZeroYX(byte: Expression): Expression {
  return flagsOf(byte).and(Flag.sign | Flag.zero | YX);
}

export function flagIf(condition: Expression, flag: number): Expression {
  return condition.bitAs(0, flag);
}

type Direction = "plus" | "minus";

function subtractFlag(direction: Direction): number {
  return direction === "minus" ? Flag.subtract : 0;
}

/** Fills `total` and `carries`. */
function sum(left: Expression, direction: Direction, right: Value, carryIn?: Expression): Effect {
  const partial = left[direction](operand);
  return [
    operand.set(right),
    total.set(carryIn ? partial[direction](carryIn) : partial),
    carries.set(left.xor(operand).xor(total)),
  ];
}

/** The half-carry, overflow and carry flags of the last `sum`. */
function carryFlags(width: number): Record<"half" | "overflow" | "out", Expression> {
  return {
    half: carries.bitAs(width - 4, Flag.halfCarry),
    overflow: carries.xor(carries.shiftRight(1)).bitAs(width - 1, Flag.parity),
    out: total.bitAs(width, Flag.carry),
  };
}

const byteCarry = carryFlags(8);
const wordCarry = carryFlags(16);
const byteCarryFlags = union(byteCarry.half, byteCarry.overflow, byteCarry.out);

function accumulate(
  left: Expression,
  direction: Direction,
  right: Expression,
  carryIn?: Expression,
): Effect {
  return [
    sum(left, direction, right, carryIn),
    A.set(total),
    setFlags(signZeroYX(A), byteCarryFlags, subtractFlag(direction)),
  ];
}

function compare(value: Expression): Effect {
  const signAndZero = flagsOf(total).and(Flag.sign | Flag.zero);
  return [
    sum(A, "minus", value),
    setFlags(signAndZero, operand.and(YX), byteCarryFlags, Flag.subtract),
  ];
}

interface AccumulatorOperation {
  /** The mnemonic, up to its last operand. */
  readonly opening: string;
  apply(value: Expression): Effect;
}

export const ACCUMULATOR_OPERATIONS: readonly AccumulatorOperation[] = [
  { opening: "ADD A,", apply: (value) => accumulate(A, "plus", value) },
  { opening: "ADC A,", apply: (value) => accumulate(A, "plus", value, carry) },
  { opening: "SUB ", apply: (value) => accumulate(A, "minus", value) },
  { opening: "SBC A,", apply: (value) => accumulate(A, "minus", value, carry) },
  {
    opening: "AND ",
    apply: (value) => [A.set(A.and(value)), setFlags(flagsOf(A), Flag.halfCarry)],
  },
  { opening: "XOR ", apply: (value) => [A.set(A.xor(value)), setFlags(flagsOf(A))] },
  { opening: "OR ", apply: (value) => [A.set(A.or(value)), setFlags(flagsOf(A))] },
  { opening: "CP ", apply: compare },
];

export const negate = accumulate(expressionOf(0), "minus", A);

const original = temporary("original", BYTE);

/** INC and DEC, which leave the carry alone. */
export function stepByte(target: Place, direction: Direction): Effect {
  const { half, overflow } = byteCarry;
  return [
    original.set(target),
    sum(original, direction, 1),
    target.set(total),
    setFlags(signZeroYX(total), half, overflow, carry, subtractFlag(direction)),
  ];
}

export function addWord(target: Place, value: Expression): Effect {
  return [
    WZ.set(target.plus(1)),
    sum(target, "plus", value),
    target.set(total),
    setFlags(F.and(SIGN_ZERO_PARITY), total.shiftRight(8).and(YX), wordCarry.half, wordCarry.out),
  ];
}

/** ADC HL and SBC HL. */
export function sumWordWithCarry(direction: Direction, value: Expression): Effect {
  return [
    WZ.set(HL.plus(1)),
    sum(HL, direction, value, carry),
    HL.set(total),
    setFlags(
      HL.shiftRight(8).and(Flag.sign | YX),
      flagIf(HL.equals(0), Flag.zero),
      wordCarry.half,
      wordCarry.overflow,
      wordCarry.out,
      subtractFlag(direction),
    ),
  ];
}

const lowDigitCarries = F.and(Flag.halfCarry).or(A.and(0x0f).exceeds(9));
const highDigitCarries = carry.or(A.exceeds(0x99));

export const decimalAdjust: Effect = [
  operand.set(choose(lowDigitCarries, 0x06, 0).or(choose(highDigitCarries, 0x60, 0))),
  total.set(choose(F.and(Flag.subtract), A.minus(operand), A.plus(operand))),
  setFlags(
    flagsOf(total),
    A.xor(total).and(Flag.halfCarry),
    F.and(Flag.subtract),
    highDigitCarries,
  ),
  A.set(total),
];

export const complement: Effect = [
  A.set(A.xor(BYTE)),
  setFlags(F.and(SIGN_ZERO_PARITY | Flag.carry), A.and(YX), Flag.halfCarry | Flag.subtract),
];

// Zilog's SCF and CCF take Y and X from A, and keep the old ones too unless they are fresh.
const keptByCarryInstructions = union(
  F.and(SIGN_ZERO_PARITY),
  aftermath.and(Aftermath.q).xor(F).or(A).and(YX),
);

export const setCarry = setFlags(keptByCarryInstructions, Flag.carry);

export const complementCarry = setFlags(
  keptByCarryInstructions,
  flagIf(carry, Flag.halfCarry),
  carry.xor(Flag.carry),
);

export interface Shift {
  readonly name: string;
  /** These two are in terms of `unshifted`. */
  readonly result: Expression;
  readonly carryOut: Expression;
}

export const unshifted = temporary("unshifted", BYTE);
const topBit = unshifted.shiftRight(7);
const bottomBit = unshifted.and(1);

function leftShift(name: string, bitIn: Value): Shift {
  return { name, result: unshifted.shiftLeft(1).or(bitIn), carryOut: topBit };
}

function rightShift(name: string, bitIn: Value): Shift {
  const result = unshifted.shiftRight(1).or(expressionOf(bitIn).shiftLeft(7));
  return { name, result, carryOut: bottomBit };
}

export const SHIFTS: readonly Shift[] = [
  leftShift("RLC", topBit),
  rightShift("RRC", bottomBit),
  leftShift("RL", carry),
  rightShift("RR", carry),
  leftShift("SLA", 0),
  rightShift("SRA", topBit),
  leftShift("SLL", 1),
  rightShift("SRL", 0),
];

export function rotateAccumulator({ result, carryOut }: Shift): Effect {
  return [unshifted.set(A), A.set(result), setFlags(F.and(SIGN_ZERO_PARITY), A.and(YX), carryOut)];
}
