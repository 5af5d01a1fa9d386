// The commands that write memory: FM, MM, TM and DS (MicroDoZ manual §7.1.2, §7.1.3, §7.1.5, §7.1.8).
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { hex } from "../../../hex.ts";
import { MAX_WORD } from "../commands/arguments.ts";
import { attempt } from "../errors.ts";
import { LineEditor } from "../line-editor.ts";
import { CONTROL_C, hexByte, NEW_LINE } from "../text.ts";
import { printLines, type MonitorHost } from "./host.ts";
import { checkBlock, Operands, type Block } from "./operands.ts";

const PAUSE_MS = 100;
const PAUSES_PER_SECOND = 1000 / PAUSE_MS;
const SUBSTITUTIONS_PER_LINE = 8;
const MAX_VALUE_LENGTH = 8;

export function* fillMemory(host: MonitorHost, operands: Operands): Task<void> {
  const block = operands.block();
  const byte = operands.byte();
  operands.end();
  host.checkWritable(block);
  host.machine.memory.fill(block.start, block.length, byte);
}

export function* moveMemory(host: MonitorHost, operands: Operands): Task<void> {
  const { memory } = host.machine;
  const { start, length } = operands.block();
  const target = checkBlock({ start: operands.address(), length });
  operands.end();
  host.checkWritable(target);
  memory.write(target.start, memory.read(start, length));
}

/** False if Control-C cut it short. */
function* pause({ machine }: MonitorHost, seconds: number): Task<boolean> {
  for (let left = Math.max(1, seconds * PAUSES_PER_SECOND); left > 0; left--) {
    yield* machine.sleep(PAUSE_MS);
    if (machine.keyboard.takeThrough(CONTROL_C)) {
      return false;
    }
  }
  return true;
}

function faultsIn({ machine }: MonitorHost, { start }: Block, pattern: Uint8Array): string[] {
  return [...pattern].flatMap((written, index) => {
    const read = machine.memory.readByte(start + index);
    return read === written
      ? []
      : [`${hex(start + index, 4)} ${hexByte(written)}  READ AS ${hexByte(read)}`];
  });
}

/** Runs until Control-C, and then puts back what was there. */
export function* testMemory(host: MonitorHost, operands: Operands): Task<void> {
  const { memory } = host.machine;
  const block = operands.block();
  const seconds = operands.byte();
  operands.end();
  host.checkWritable(block);
  const original = memory.read(block.start, block.length);
  let badPasses = 0;
  for (let pass = 1; ; pass++) {
    const pattern = original.map((_, index) => index - pass);
    yield* host.console.print(`WRITING${NEW_LINE}`);
    memory.write(block.start, pattern);
    if (!(yield* pause(host, seconds))) {
      return memory.write(block.start, original);
    }
    const faults = faultsIn(host, block, pattern);
    badPasses += faults.length > 0 ? 1 : 0;
    yield* host.console.print(`READING${NEW_LINE}`);
    yield* printLines(host, faults);
    const tally = `${String(pass).padStart(5)} PASSES COMPLETE  ${String(badPasses).padStart(5)} BAD PASSES`;
    yield* host.console.print(tally + NEW_LINE);
  }
}

function* store({ memory }: Machine, address: number, text: string): Task<void> {
  const operands = new Operands(text);
  const byte = operands.byte();
  operands.end();
  memory.writeByte(address, byte);
}

/** As in MDZ/OS manual §2.8: a space goes on to the next byte, and Return ends. */
export function* substitute({ machine, console }: MonitorHost, operands: Operands): Task<void> {
  const editor = new LineEditor();
  let address = operands.address();
  operands.end();
  yield* console.print(hex(address, 4));
  for (;;) {
    yield* console.print(` ${hex(machine.memory.readByte(address), 2)}= `);
    const { text, end } = yield* editor.read(console, {
      maxLength: MAX_VALUE_LENGTH,
      endsAtSpace: true,
    });
    const isGiven = text !== "" && end !== "cancel";
    const failure = isGiven ? yield* attempt(store(machine, address, text)) : undefined;
    if (failure || end !== "space") {
      return yield* console.print(failure ? ` ? ${failure.message}${NEW_LINE}` : NEW_LINE);
    }
    address = (address + 1) & MAX_WORD;
    if (address % SUBSTITUTIONS_PER_LINE === 0) {
      yield* console.print(NEW_LINE + hex(address, 4));
    }
  }
}
