// A page says what each of 256 opcodes means. It is built from rules that match bit patterns.
import { BYTE, flatten, temporary, WORD } from "./language.ts";
import type { Cell, Effect, Statement } from "./language.ts";
import { aftermath } from "./state.ts";

export const OPCODES_IN_PAGE = 256;

/** Bytes that follow an opcode. An engine fills `cell` with them before the effect runs. */
export interface Immediate {
  readonly cell: Cell;
  readonly encoding: "byte" | "word" | "signed byte";
}

export const n = temporary("{n}", BYTE);
export const nn = temporary("{nn}", WORD);
/** The displacement in (IX+d). */
export const d = temporary("{d}");
/** The distance of a relative jump, from the next instruction. */
export const e = temporary("{e}");

export const displacement: Immediate = { cell: d, encoding: "signed byte" };

/** In the order in which they lie in memory. */
const IMMEDIATES: readonly Immediate[] = [
  displacement,
  { cell: e, encoding: "signed byte" },
  { cell: n, encoding: "byte" },
  { cell: nn, encoding: "word" },
];

export interface Description {
  /** Zilog's, with {n}, {nn}, {d} and {e} for immediates and {xy} for IX or IY. */
  readonly mnemonic: string;
  /** Of the shortest path, prefixes included. The effect spends the rest. */
  readonly tStates: number;
  readonly effect: Effect;
  /** The opcode turns out to start the next instruction, and the effect steps PC back to it. */
  readonly givesOpcodeBack?: boolean;
}

export interface Instruction extends Description {
  readonly kind: "instruction";
  /** Those that follow the opcode. */
  readonly immediates: readonly Immediate[];
  readonly effect: readonly Statement[];
}

/** An opcode that leads to another page. */
export interface Prefix {
  readonly kind: "prefix";
  readonly page: Page;
  /** What XY stands for from here on. */
  readonly index?: Cell;
}

export type Entry = Instruction | Prefix;

export interface Page {
  /** Comes before the opcode, whose fetch R then does not count. Only DD CB and FD CB have one. */
  readonly leadingImmediate: Immediate | undefined;
  entry(opcode: number): Entry;
}

export interface Rule {
  readonly fixedBits: number;
  readonly fixedValue: number;
  describe(opcode: number): Description | Prefix;
}

type FieldName<Pattern> = Pattern extends `${infer First}${infer Rest}`
  ? Exclude<First, "0" | "1" | "." | " "> | FieldName<Rest>
  : never;

/**
 * `pattern` spells an opcode from bit 7 down: 0 and 1 must match, a dot is any bit, and a run of
 * one letter is a field, whose value `describe` is given. Spaces are for the eye.
 */
export function rule<Pattern extends string>(
  pattern: Pattern,
  describe: (fields: Record<FieldName<Pattern>, number>) => Description | Prefix,
): Rule {
  let fixedBits = 0;
  let fixedValue = 0;
  const fieldBits = new Map<string, number>();
  [...pattern.replaceAll(" ", "")].reverse().forEach((symbol, position) => {
    if (symbol === "0" || symbol === "1") {
      fixedBits |= 1 << position;
      fixedValue |= Number(symbol) << position;
    } else if (symbol !== ".") {
      fieldBits.set(symbol, (fieldBits.get(symbol) ?? 0) | (1 << position));
    }
  });

  function fieldsOf(opcode: number): Record<string, number> {
    const fields: Record<string, number> = {};
    fieldBits.forEach((bits, name) => {
      const lowestBit = bits & -bits;
      fields[name] = (opcode & bits) / lowestBit;
    });
    return fields;
  }

  return { fixedBits, fixedValue, describe: (opcode) => describe(fieldsOf(opcode)) };
}

/** The row of `table` that a field selects. */
export function pick<Row>(table: readonly Row[], field: number): Row {
  const row = table[field];
  if (row === undefined) {
    throw new RangeError(`A table of ${table.length} rows has no row ${field}.`);
  }
  return row;
}

/** The first rule that matches an opcode describes it, when it is first asked for. */
export function buildPage(rules: readonly Rule[], leadingImmediate?: Immediate): Page {
  const following = IMMEDIATES.filter((immediate) => immediate !== leadingImmediate);
  const entries = new Array<Entry | undefined>(OPCODES_IN_PAGE);

  function describe(opcode: number): Entry {
    const match = rules.find(({ fixedBits, fixedValue }) => (opcode & fixedBits) === fixedValue);
    if (!match) {
      throw new Error(`No rule describes opcode ${opcode.toString(16)}H.`);
    }
    const description = match.describe(opcode);
    return "page" in description ? description : complete(description, following);
  }

  return { leadingImmediate, entry: (opcode) => (entries[opcode] ??= describe(opcode)) };
}

function complete(description: Description, candidates: readonly Immediate[]): Instruction {
  const { mnemonic, tStates, givesOpcodeBack = false } = description;
  const effect = flatten(description.effect);
  if (!effect.some(setsAftermath)) {
    flatten(aftermath.set(0), effect);
  }
  const immediates = candidates.filter(({ cell }) => mnemonic.includes(cell.name));
  return { kind: "instruction", mnemonic, tStates, immediates, effect, givesOpcodeBack };
}

function setsAftermath(statement: Statement): boolean {
  return statement.kind === "assign" && statement.target === aftermath.variable;
}
