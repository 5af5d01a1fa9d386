import type { Memory } from "./cpu.ts";
import { WORD } from "./description/language.ts";

/** The Z80's 64K, as the world outside the CPU reads and writes it. */
export class AddressSpace implements Memory {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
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
    this.bytes[address & WORD] = value;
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
