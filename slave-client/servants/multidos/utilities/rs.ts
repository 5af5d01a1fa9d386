// RS: finds a byte, a word, or the instructions that refer to a word.
import type { Task } from "#task";
import { hexWord } from "../../../hex.ts";
import { inColumns } from "../commands/columns.ts";
import { askFor, askKey, hexOf, printPages, showTitle } from "../dialogue.ts";
import type { Session } from "../session.ts";

type Bytes = readonly number[];

const TOP = 0xffff;
const ADDRESS_WIDTH = 5;

/** In the order of their codes. */
const CONDITIONS = ["NZ", "Z", "NC", "C", "PO", "PE", "P", "M"];
const CONDITION_SHIFT = 3;
const BRANCHES = {
  C: { always: 0xcd, conditional: 0xc4 },
  J: { always: 0xc3, conditional: 0xc2 },
};

/** By register: the opcodes that load it with a word, store it From, and load memory To it. */
const LOADS: Readonly<Record<string, Partial<Record<string, Bytes>>>> = {
  A: { F: [0x32], T: [0x3a] },
  BC: { I: [0x01], F: [0xed, 0x43], T: [0xed, 0x4b] },
  DE: { I: [0x11], F: [0xed, 0x53], T: [0xed, 0x5b] },
  HL: { I: [0x21], F: [0x22], T: [0x2a] },
  SP: { I: [0x31], F: [0xed, 0x73], T: [0xed, 0x7b] },
  IX: { I: [0xdd, 0x21], F: [0xdd, 0x22], T: [0xdd, 0x2a] },
  IY: { I: [0xfd, 0x21], F: [0xfd, 0x22], T: [0xfd, 0x2a] },
};

/** A condition alone finds both calls and jumps. */
function branchOpcodes(mnemonic: string): Bytes[] | undefined {
  const [, kind, rest = ""] = /^([CJ])?[ ,]*(.*)$/.exec(mnemonic) ?? [];
  const condition = CONDITIONS.indexOf(rest);
  if (rest !== "" && condition < 0) {
    return undefined;
  }
  return Object.entries(BRANCHES)
    .filter(([letter]) => letter === (kind ?? letter))
    .map(([, { always, conditional }]) => [
      rest === "" ? always : conditional | (condition << CONDITION_SHIFT),
    ]);
}

function* askLoadOpcode(session: Session): Task<Bytes> {
  const isImmediate = (yield* askKey(session, "Immediate, or Direct (I/D) ", "ID")) === "I";
  const kind = isImmediate ? "I" : yield* askKey(session, "From, or to the register (F/T) ", "FT");
  const registers = Object.keys(LOADS).filter((register) => LOADS[register]?.[kind]);
  return yield* askFor(
    session,
    `Register (${registers.join(", ")}) `,
    (name) => LOADS[name]?.[kind],
  );
}

function* askPatterns(session: Session): Task<Bytes[]> {
  if ((yield* askKey(session, "Byte, or word search (B/W)? ", "BW")) === "B") {
    return [[yield* askFor(session, "Byte? ", (answer) => hexOf(answer, 0xff))]];
  }
  const word = yield* askFor(session, "Word? ", hexOf);
  const opcodes = yield* askFor(session, "Enter auxiliary mnemonic ", (answer) =>
    answer === "L" ? answer : answer === "" ? [[]] : branchOpcodes(answer),
  );
  const prefixes = opcodes === "L" ? [yield* askLoadOpcode(session)] : opcodes;
  return prefixes.map((prefix) => [...prefix, word & 0xff, word >> 8]);
}

export function* rs(session: Session): Task<void> {
  const { memory } = session;
  yield* showTitle(session, "memory scanner");
  const start = yield* askFor(session, "START? ", (answer) => hexOf(answer || "0"));
  const stop = yield* askFor(session, "STOP? ", (answer) => {
    const address = answer === "" ? TOP : hexOf(answer);
    return address !== undefined && address >= start ? address : undefined;
  });
  const patterns = yield* askPatterns(session);
  const found: string[] = [];
  for (let address = start; address <= stop; address++) {
    const isHere = (pattern: Bytes): boolean =>
      pattern.every((byte, index) => memory.bytes[address + index] === byte);
    if (patterns.some(isHere)) {
      found.push(hexWord(address));
    }
  }
  const lines = inColumns(found, ADDRESS_WIDTH, session.display.ram.columns);
  yield* printPages(session, [...lines, `${found.length} found.`]);
}
