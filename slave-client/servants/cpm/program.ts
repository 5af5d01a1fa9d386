// CP/M as a program sees it. The CCP and the built-in commands do their work through this, and so
// through 0005H: whatever a resident program has hooked there applies to them too.
import { entryAt } from "#disk-store/formats/cpm/directory";
import type { Entry } from "#disk-store/formats/cpm/entry";
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import { ASK, Call } from "./bdos/calls.ts";
import { LineBuffer } from "./bdos/character-calls.ts";
import { NEW_LINE, upperCase } from "./characters.ts";
import { FCB_SIZE, type Fcb } from "./files/fcb.ts";
import { FAILED } from "./files/user-area.ts";
import { Address } from "./memory-map.ts";

export const MAX_LINE_LENGTH = 127;

/** Where a program keeps the FCB and the line that it hands to the BDOS. */
export interface Workspace {
  readonly fcb: number;
  readonly line: number;
}

/** Records pass through 0080H, so the DMA address must be there. */
export class Program {
  readonly machine: Machine;
  readonly #workspace: Workspace;

  constructor(machine: Machine, workspace: Workspace) {
    this.machine = machine;
    this.#workspace = workspace;
  }

  /** Returns A. */
  *call(call: number, argument = 0): Task<number> {
    const { registers } = this.machine;
    registers.c = call;
    registers.de = argument;
    yield* this.machine.call(Address.bdosJump);
    return registers.a;
  }

  /** Returns HL. */
  *callForWord(call: number): Task<number> {
    yield* this.call(call);
    return this.machine.registers.hl;
  }

  warmBoot(): never {
    return this.machine.jump(Address.warmBootJump);
  }

  *print(text: string): Task<void> {
    for (const code of bytesOf(text)) {
      yield* this.call(Call.consoleOutput, code);
    }
  }

  /** As CP/M's own programs do, this starts a line and does not end it. */
  printLine(text: string): Task<void> {
    return this.print(NEW_LINE + text);
  }

  *readLine(): Task<string> {
    return upperCase(yield* this.readLineAsTyped());
  }

  *readLineAsTyped(): Task<string> {
    const { memory } = this.machine;
    const { line } = this.#workspace;
    memory.writeByte(line + LineBuffer.room, MAX_LINE_LENGTH);
    yield* this.call(Call.readLine, line);
    const length = memory.readByte(line + LineBuffer.length);
    return textOf(memory.read(line + LineBuffer.text, length));
  }

  /** Whether a key has been pressed to stop a listing. The key is used up. */
  *isInterrupted(): Task<boolean> {
    this.machine.noteProgress();
    const hasKey = (yield* this.call(Call.consoleStatus)) !== 0;
    if (hasKey) {
      yield* this.call(Call.directConsole, ASK);
    }
    return hasKey;
  }

  /** A call that takes an FCB. Returns A. */
  *file(call: number, fcb: Fcb): Task<number> {
    const { memory } = this.machine;
    memory.write(this.#workspace.fcb, fcb.bytes);
    const code = yield* this.call(call, this.#workspace.fcb);
    fcb.bytes.set(memory.read(this.#workspace.fcb, FCB_SIZE));
    return code;
  }

  /** For the calls that answer FFH when they fail. */
  *succeeds(call: number, fcb: Fcb): Task<boolean> {
    return (yield* this.file(call, fcb)) !== FAILED;
  }

  /** Undefined where the file has no record. */
  *read(fcb: Fcb, call: number = Call.readSequential): Task<Uint8Array | undefined> {
    const code = yield* this.file(call, fcb);
    return code === 0 ? this.machine.memory.read(Address.defaultDma, RECORD_SIZE) : undefined;
  }

  *write(fcb: Fcb, record: Uint8Array): Task<boolean> {
    this.machine.memory.write(Address.defaultDma, record);
    return (yield* this.file(Call.writeSequential, fcb)) === 0;
  }

  *search(fcb: Fcb): Task<Entry[]> {
    const found: Entry[] = [];
    let code = yield* this.file(Call.searchFirst, fcb);
    while (code !== FAILED) {
      found.push(entryAt(this.machine.memory.read(Address.defaultDma, RECORD_SIZE), code));
      code = yield* this.call(Call.searchNext);
    }
    return found;
  }

  /** The drive that an FCB means, where 0 is A:. */
  *driveOf(fcb: Fcb): Task<number> {
    return fcb.drive === 0 ? yield* this.call(Call.currentDisk) : fcb.drive - 1;
  }
}
