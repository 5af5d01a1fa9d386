// A file of records, which pass through a buffer in memory that FIELD divides up.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { HostFile, HostMemory } from "../host.ts";

const MAX_RECORD = 0xffff;

export class RandomFile {
  readonly file: HostFile;
  readonly recordLength: number;
  readonly buffer: number;
  /** The record last read or written. */
  location = 0;
  readonly #memory: HostMemory;

  constructor(file: HostFile, recordLength: number, memory: HostMemory, buffer: number) {
    this.file = file;
    this.recordLength = recordLength;
    this.buffer = buffer;
    this.#memory = memory;
    memory.fill(buffer, recordLength, 0);
  }

  get isAtEnd(): boolean {
    return this.location * this.recordLength >= this.file.size;
  }

  /** A record that has never been written reads as zeros. */
  *get(record: number): Task<void> {
    const data = yield* this.file.read(this.#positionOf(record), this.recordLength);
    this.#memory.fill(this.buffer, this.recordLength, 0);
    this.#memory.write(this.buffer, data);
    this.location = record;
  }

  *put(record: number): Task<void> {
    const data = this.#memory.read(this.buffer, this.recordLength);
    yield* this.file.write(this.#positionOf(record), data);
    this.location = record;
  }

  close(): Task<void> {
    return this.file.close();
  }

  carry(state: Carrier): void {
    state.fields(this, "location");
  }

  #positionOf(record: number): number {
    if (record < 1 || record > MAX_RECORD) {
      fail("badRecordNumber");
    }
    return (record - 1) * this.recordLength;
  }
}
