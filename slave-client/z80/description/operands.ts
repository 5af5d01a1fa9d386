// The registers and conditions that opcode fields select.
import { Flag } from "../cpu.ts";
import { byteAt, highHalf, lowHalf } from "./language.ts";
import type { Expression, Place } from "./language.ts";
import { A, AF, B, BC, C, D, DE, E, F, H, HL, L, SP, WZ, XY } from "./state.ts";

/** A prefix DD or FD changes these, and nothing else, in the instruction that follows. */
export interface Operands {
  readonly hl: Place;
  readonly memory: Place;
  readonly bytes: readonly Place[];
  readonly pairs: readonly Place[];
  readonly stackPairs: readonly Place[];
}

function operandsWith(hl: Place, high: Place, low: Place, memory: Place): Operands {
  return {
    hl,
    memory,
    bytes: [B, C, D, E, high, low, memory, A],
    pairs: [BC, DE, hl, SP],
    stackPairs: [BC, DE, hl, AF],
  };
}

export const plainOperands = operandsWith(HL, H, L, byteAt(HL));

export const indexedOperands = operandsWith(
  XY,
  highHalf("{xy}H", XY),
  lowHalf("{xy}L", XY),
  // Like the chip, an indexed instruction starts by putting the address in WZ.
  byteAt(WZ, "({xy}{d})"),
);

export interface Condition {
  readonly name: string;
  readonly holds: Expression;
}

function clearAndSet(flag: number, nameIfClear: string, nameIfSet: string): Condition[] {
  return [
    { name: nameIfClear, holds: F.and(flag).equals(0) },
    { name: nameIfSet, holds: F.and(flag) },
  ];
}

export const CONDITIONS = [
  ...clearAndSet(Flag.zero, "NZ", "Z"),
  ...clearAndSet(Flag.carry, "NC", "C"),
  ...clearAndSet(Flag.parity, "PO", "PE"),
  ...clearAndSet(Flag.sign, "P", "M"),
];
