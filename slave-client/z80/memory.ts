import type { Memory } from "./cpu.ts";
import { BYTE, WORD } from "./description/language.ts";
import type { Engine } from "./wasm/engine.ts";
import { Mark, Slot } from "./wasm/layout.ts";

/** The Z80's 64K, as the world outside the CPU reads and writes it. */
export class AddressSpace implements Memory {
  readonly bytes: Uint8Array;
  readonly #marks: Uint8Array;
  readonly #state: Int32Array;

  constructor({ addressSpace, marks, state }: Engine) {
    this.bytes = addressSpace;
    this.#marks = marks;
    this.#state = state;
  }

  readByte(address: number): number {
    return this.bytes[address & WORD]!;
  }

  readWord(address: number): number {
    return this.readByte(address) | (this.readByte(address + 1) << 8);
  }

  read(address: number, length: number): Uint8Array {
    const copy = new Uint8Array(length);
    for (let offset = 0; offset < length; offset++) {
      copy[offset] = this.readByte(address + offset);
    }
    return copy;
  }

  writeByte(address: number, value: number): void {
    const at = address & WORD;
    const mark = this.#marks[at];
    if (mark === Mark.rewritten) {
      // What is loaded here need not patch itself as the last program did.
      this.#marks[at] = Mark.none;
    } else if (mark === Mark.translated && this.bytes[at] !== (value & BYTE)) {
      this.#marks[at] = Mark.none;
      this.#state[Slot.codeChanged] = 1;
    }
    this.bytes[at] = value;
  }

  writeWord(address: number, value: number): void {
    this.writeByte(address, value);
    this.writeByte(address + 1, value >> 8);
  }

  write(address: number, data: ArrayLike<number>): void {
    // `data` may be a view of these very bytes.
    const isOwnView = ArrayBuffer.isView(data) && data.buffer === this.bytes.buffer;
    const source = isOwnView ? Uint8Array.from(data) : data;
    for (let offset = 0; offset < source.length; offset++) {
      this.writeByte(address + offset, source[offset]!);
    }
  }

  fill(address: number, length: number, value: number): void {
    for (let offset = 0; offset < length; offset++) {
      this.writeByte(address + offset, value);
    }
  }
}
