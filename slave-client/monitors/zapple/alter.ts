// F, M, P and S, which change memory.
import { hexByte, hexWord } from "../../hex.ts";
import { byteOf, type Command } from "./command.ts";
import { isBackspace, Key, NEW_LINE, RUB_OUT } from "./console.ts";
import { blockOf, readField, readParameters, readSoleParameter, required } from "./parameters.ts";

const BYTES_PER_ROW = 8;

export const fill: Command = function* ({ machine, console }) {
  const [first, last, value] = yield* readParameters(console, 3);
  const { start, length } = blockOf(first, last);
  machine.memory.fill(start, length, byteOf(required(value)));
};

/** From the lowest byte up, so a move into the block itself repeats it, as the manual warns. */
export const move: Command = function* ({ machine: { memory }, console }) {
  const [first, last, third] = yield* readParameters(console, 3);
  const { start, length } = blockOf(first, last);
  const target = required(third);
  for (let offset = 0; offset < length; offset++) {
    memory.writeByte(target + offset, memory.readByte(start + offset));
  }
};

export const putText: Command = function* ({ machine, console }) {
  const [first] = yield* readParameters(console, 1);
  const start = required(first);
  let address = start;
  yield* console.print(NEW_LINE);
  for (;;) {
    const key = yield* console.readExactKey();
    if (key === Key.controlD) {
      return yield* console.printLine(hexWord(address));
    }
    if (!isBackspace(key)) {
      machine.memory.writeByte(address++, key.charCodeAt(0));
      yield* console.print(key === Key.return ? NEW_LINE : key);
    } else if (address > start) {
      address--;
      yield* console.print(RUB_OUT);
    }
  }
};

export const substitute: Command = function* ({ machine: { memory }, console }) {
  let address = yield* readSoleParameter(console);
  for (;;) {
    yield* console.print(`${hexByte(memory.readByte(address))}-`);
    const { value, end } = yield* readField(console);
    if (value !== undefined) {
      memory.writeByte(address, byteOf(value));
    }
    if (end === Key.return) {
      return;
    }
    address += isBackspace(end) ? -1 : 1;
    if (isBackspace(end) || address % BYTES_PER_ROW === 0) {
      yield* console.printLine(`${hexWord(address)} `);
    }
  }
};
