// The numbered file buffers, and what is open in each.
import type { Task } from "#task";
import type { Carrier, ObjectCarrier } from "../../../board/carrier.ts";
import { BasicError, fail } from "../errors.ts";
import type { Host, HostFile } from "../host.ts";
import { Address, type Pointers } from "../memory/pointers.ts";
import { RandomFile } from "./random.ts";
import { InputFile, OutputFile, SECTOR_SIZE } from "./sequential.ts";

export type OpenFile = InputFile | OutputFile | RandomFile;

export const MAX_BUFFERS = 15;
/** MULTIDOS manual, "BASIC": the V option adds a second sector to each buffer. */
export const BUFFER_SIZE = { plain: 289, variable: 545 } as const;

const MODES = ["I", "O", "E", "R", "D"];

export class Buffers {
  readonly #host: Host;
  readonly #pointers: Pointers;
  readonly #open = new Map<number, OpenFile>();

  constructor(host: Host, pointers: Pointers) {
    this.#host = host;
    this.#pointers = pointers;
  }

  *open(mode: string, number: number, filespec: string, recordLength?: number): Task<void> {
    if (!MODES.includes(mode)) {
      fail("badFileMode");
    }
    this.#checkNumber(number);
    if (this.#open.has(number)) {
      fail("alreadyOpen");
    }
    const mustExist = mode === "I" || mode === "D";
    const newLength = (mode === "R" ? recordLength : undefined) ?? SECTOR_SIZE;
    const file = yield* this.#host.files.open(filespec, mustExist ? undefined : newLength);
    if (this.#usersOf(file).some((other) => mode !== "I" || !(other instanceof InputFile))) {
      fail("alreadyOpen");
    }
    if (mode === "I") {
      this.#open.set(number, new InputFile(file));
    } else if (mode === "O" || mode === "E") {
      yield* file.claim?.() ?? [];
      if (mode === "O") {
        yield* file.empty();
      }
      this.#open.set(number, new OutputFile(file));
    } else {
      const length = mode === "D" ? file.recordLength : newLength;
      const buffer = Address.fileBuffers + number * this.#pointers.bufferSize - SECTOR_SIZE;
      this.#open.set(number, new RandomFile(file, length, this.#host.memory, buffer));
    }
  }

  *checkNotOpen(filespec: string): Task<void> {
    if (this.#open.size > 0 && this.#usersOf(yield* this.#host.files.open(filespec)).length > 0) {
      fail("alreadyOpen");
    }
  }

  get(number: number): OpenFile {
    this.#checkNumber(number);
    return this.#open.get(number) ?? fail("notOpen");
  }

  /** The open file, which must be of this kind. */
  getAs<Kind extends OpenFile>(number: number, kind: new (...parts: never[]) => Kind): Kind {
    const open = this.get(number);
    return open instanceof kind ? open : fail("modeMismatch");
  }

  *close(number: number): Task<void> {
    this.#checkNumber(number);
    const open = this.#open.get(number);
    this.#open.delete(number);
    if (open) {
      yield* open.close();
    }
  }

  /** One that fails does not keep the others open. */
  *closeAll(): Task<void> {
    let failure: BasicError | undefined;
    for (const [number, open] of this.#open) {
      this.#open.delete(number);
      try {
        yield* open.close();
      } catch (error) {
        if (!(error instanceof BasicError)) {
          throw error;
        }
        failure ??= error;
      }
    }
    if (failure) {
      throw failure;
    }
  }

  carry(state: Carrier, carryFile: ObjectCarrier<HostFile>): void {
    state.objectsIn("buffers", this.#open, (own, existing) => {
      const file = own.object("file", existing?.file, carryFile) as HostFile;
      const random = existing instanceof RandomFile ? existing : undefined;
      const record = own.value(
        "record",
        random && { length: random.recordLength, at: random.buffer },
      );
      const Sequential = own.value("isInput", existing instanceof InputFile)
        ? InputFile
        : OutputFile;
      const open =
        existing ??
        (record
          ? new RandomFile(file, record.length, this.#host.memory, record.at)
          : new Sequential(file));
      own.parts({ open });
      return open;
    });
  }

  #usersOf({ identity }: HostFile): OpenFile[] {
    return [...this.#open.values()].filter(({ file }) => file.identity === identity);
  }

  #checkNumber(number: number): void {
    if (number < 1 || number > this.#host.memory.readByte(Address.bufferCount)) {
      fail("badBuffer");
    }
  }
}
