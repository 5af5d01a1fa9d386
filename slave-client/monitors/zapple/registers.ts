// X and X': the program's registers.
import type { Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import { hexByte, hexWord } from "../../hex.ts";
import type { Registers } from "../../z80/index.ts";
import { byteOf, type Command, type Context } from "./command.ts";
import { isBackspace, Key, Mistake } from "./console.ts";
import { readField } from "./parameters.ts";

interface Register {
  show(machine: Machine): string;
  set(machine: Machine, value: number): void;
}

type Pair = keyof Registers;
/** By letter, in the order in which they are shown. */
type RegisterSet = Readonly<Record<string, Register>>;

const PRIME = "'";

function whole(name: keyof Registers, format: (value: number) => string): Register {
  return {
    show: ({ registers }) => format(registers[name]),
    set: ({ registers }, value) => (registers[name] = value),
  };
}

function high(pair: Pair): Register {
  return {
    show: ({ registers }) => hexByte(registers[pair] >> 8),
    set: ({ registers }, value) =>
      (registers[pair] = (byteOf(value) << 8) | byteOf(registers[pair])),
  };
}

function low(pair: Pair): Register {
  return {
    show: ({ registers }) => hexByte(registers[pair]),
    set: ({ registers }, value) => (registers[pair] += byteOf(value) - byteOf(registers[pair])),
  };
}

/** M is the byte that HL points at. */
function bank(af: Pair, bc: Pair, de: Pair, hl: Pair): RegisterSet {
  return {
    A: high(af),
    B: high(bc),
    C: low(bc),
    D: high(de),
    E: low(de),
    F: low(af),
    H: high(hl),
    L: low(hl),
    M: {
      show: ({ registers, memory }) => hexByte(memory.readByte(registers[hl])),
      set: ({ registers, memory }, value) => memory.writeByte(registers[hl], byteOf(value)),
    },
  };
}

const MAIN: RegisterSet = {
  ...bank("af", "bc", "de", "hl"),
  P: {
    show: ({ scheduler }) => hexWord(scheduler.address),
    set: (machine, address) => machine.goTo(address),
  },
  S: whole("sp", hexWord),
  I: whole("i", hexByte),
};

const PRIMED: RegisterSet = {
  ...bank("alternateAf", "alternateBc", "alternateDe", "alternateHl"),
  X: whole("ix", hexWord),
  Y: whole("iy", hexWord),
  R: whole("r", hexByte),
};

export function formatRegisters(machine: Machine, set: RegisterSet = MAIN): string {
  return Object.entries(set)
    .map(([letter, register]) => `${letter}=${register.show(machine)}`)
    .join(" ");
}

function* alter({ machine, console }: Context, registers: Register[], first: number): Task<void> {
  let index = first;
  for (let register = registers[index]; register; register = registers[index]) {
    yield* console.print(`${register.show(machine)}-`);
    const { value, end } = yield* readField(console);
    if (value !== undefined) {
      register.set(machine, value);
    }
    if (end === Key.return) {
      return;
    }
    index += isBackspace(end) ? -1 : 1;
    yield* console.print(isBackspace(end) ? Key.space : "");
  }
}

export const examineRegisters: Command = function* (context) {
  const { machine, console } = context;
  const firstKey = yield* console.readKey();
  const set = firstKey === PRIME ? PRIMED : MAIN;
  const letter = firstKey === PRIME ? yield* console.readKey() : firstKey;
  if (letter === Key.return) {
    return yield* console.printLine(formatRegisters(machine, set));
  }
  const index = Object.keys(set).indexOf(letter);
  const end = index < 0 ? undefined : yield* console.readKey();
  if (end !== Key.space && end !== Key.return) {
    throw new Mistake();
  }
  yield* console.print(end === Key.return ? Key.space : "");
  yield* alter(context, Object.values(set), index);
};
