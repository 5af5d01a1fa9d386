// D, T, U, V and Y, which look at memory, and H and Z.
import { instructionAt, listInstructions, type Instruction } from "../../debugger/listing.ts";
import { Handle } from "../../executive/handles.ts";
import { hexByte, hexWord, printable } from "../../hex.ts";
import type { Memory } from "../../z80/index.ts";
import { byteOf, type Command } from "./command.ts";
import { Mistake } from "./console.ts";
import { blockOf, readParameters, required, type Block } from "./parameters.ts";

const MEMORY_SIZE = 0x10000;
const DISPLAY_WIDTH = 0x10;
const TYPE_WIDTH = 0x40;
const MAX_SEARCH_LENGTH = 255;
const INSTRUCTIONS_PER_PAGE = 16;
const LONGEST_INSTRUCTION = 4;

type RowFormat = (bytes: Uint8Array, width: number) => string;

function hexColumns(bytes: ArrayLike<number>, width: number): string {
  const columns = Array.from({ length: width }, (_, index) => bytes[index]);
  return columns.map((byte) => (byte === undefined ? "  " : hexByte(byte))).join(" ");
}

function* rows(memory: Memory, block: Block, width: number, format: RowFormat): Iterable<string> {
  const end = block.start + block.length;
  for (let address = block.start; address < end; address += width) {
    const bytes = memory.read(address, Math.min(width, end - address));
    yield `${hexWord(address)} ${format(bytes, width)}`;
  }
}

function dump(usualWidth: number, format: RowFormat): Command {
  return function* ({ machine, console }) {
    const [first, last, width = usualWidth] = yield* readParameters(console, 3);
    if (byteOf(width) === 0) {
      throw new Mistake();
    }
    yield* console.printLines(rows(machine.memory, blockOf(first, last), byteOf(width), format));
  };
}

export const display = dump(
  DISPLAY_WIDTH,
  (bytes, width) => `${hexColumns(bytes, width)} ${printable(bytes)}`,
);

export const typeOut = dump(TYPE_WIDTH, printable);

export function formatInstruction({ address, bytes, text }: Instruction): string {
  return `${hexWord(address)} ${hexColumns(bytes, LONGEST_INSTRUCTION)} ${text}`;
}

function* instructionsIn(memory: Memory, { start, length }: Block): Iterable<string> {
  for (let offset = 0; offset < length;) {
    const instruction = instructionAt(memory, start + offset);
    yield formatInstruction(instruction);
    offset += (instruction.next - instruction.address + MEMORY_SIZE) % MEMORY_SIZE;
  }
}

export const unassemble: Command = function* ({ machine: { memory, scheduler }, console }) {
  const [first = scheduler.address, last] = yield* readParameters(console, 2);
  yield* console.printLines(
    last === undefined
      ? listInstructions(memory, first, INSTRUCTIONS_PER_PAGE).map(formatInstruction)
      : instructionsIn(memory, blockOf(first, last)),
  );
};

function* differences(memory: Memory, { start, length }: Block, other: number): Iterable<string> {
  for (let offset = 0; offset < length; offset++) {
    const here = memory.readByte(start + offset);
    const there = memory.readByte(other + offset);
    if (here !== there) {
      yield `${hexWord(start + offset)} ${hexByte(here)} ${hexByte(there)}`;
    }
  }
}

export const verify: Command = function* ({ machine, console }) {
  const [first, last, other] = yield* readParameters(console, 3);
  yield* console.printLines(differences(machine.memory, blockOf(first, last), required(other)));
};

function* matches({ bytes }: Memory, wanted: readonly number[]): Iterable<string> {
  for (let address = 0; address + wanted.length <= MEMORY_SIZE; address++) {
    if (wanted.every((byte, offset) => bytes[address + offset] === byte)) {
      yield hexWord(address);
    }
  }
}

export const search: Command = function* ({ machine, console }) {
  const [first, ...others] = yield* readParameters(console, MAX_SEARCH_LENGTH);
  const wanted = [first, ...others].map(required).map(byteOf);
  yield* console.printLines(matches(machine.memory, wanted));
};

export const hexMath: Command = function* ({ console }) {
  const [first, second] = yield* readParameters(console, 2);
  const [one, other] = [required(first), required(second)];
  yield* console.printLine(`${hexWord(one + other)} ${hexWord(one - other)}`);
};

/** The executive has the place that Zapple had in the QX-10. */
export const lastAddress: Command = ({ console }) =>
  console.printLine(hexWord(Handle.initialise - 1));
