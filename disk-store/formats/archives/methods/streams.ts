// What every decoder reads from and writes to.
import { RefusedError } from "../../errors.ts";

const FIRST_CAPACITY = 4096;

/** `fault` follows the name of a file in a sentence. */
export function fail(fault: string): never {
  throw new RefusedError("invalid", fault);
}

export function failAsDamaged(): never {
  fail("is damaged: its packed data makes no sense");
}

/** A decoder has given more than its `Output` may hold. */
export class Overflow extends RefusedError {
  constructor() {
    super("invalid", "is damaged: it unpacks to too many bytes");
  }
}

export interface Sink {
  /** The bytes that have been written. */
  readonly length: number;
  put(value: number): void;
}

export class Output implements Sink {
  readonly limit: number;
  length = 0;
  #buffer: Uint8Array;

  constructor(limit: number) {
    this.limit = limit;
    this.#buffer = new Uint8Array(Math.min(limit, FIRST_CAPACITY));
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.length);
  }

  put(value: number): void {
    if (this.length === this.#buffer.length) {
      this.#makeRoom(1);
    }
    this.#buffer[this.length++] = value;
  }

  putAll(values: Uint8Array): void {
    this.#makeRoom(values.length);
    this.#buffer.set(values, this.length);
    this.length += values.length;
  }

  /** Repeats earlier bytes. What lies before the first reads as `filler`. */
  copy(distance: number, count: number, filler: number): void {
    for (let left = count; left > 0; left--) {
      this.put(distance > this.length ? filler : (this.#buffer[this.length - distance] ?? 0));
    }
  }

  #makeRoom(count: number): void {
    const needed = this.length + count;
    if (needed > this.limit) {
      throw new Overflow();
    }
    if (needed > this.#buffer.length) {
      const larger = new Uint8Array(Math.min(Math.max(needed, 2 * this.length), this.limit));
      larger.set(this.bytes);
      this.#buffer = larger;
    }
  }
}

/** Bytes and little-endian numbers, in order. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position = 0) {
    this.#bytes = bytes;
    this.position = position;
  }

  get left(): number {
    return this.#bytes.length - this.position;
  }

  take(count: number): Uint8Array {
    if (count < 0 || count > this.left) {
      fail("is truncated");
    }
    this.position += count;
    return this.#bytes.subarray(this.position - count, this.position);
  }

  /** Fewer than `count` if the bytes end first. */
  takeUpTo(count: number): Uint8Array {
    return this.take(Math.min(count, this.left));
  }

  byte(): number {
    return this.#bytes[this.position++] ?? fail("is truncated");
  }

  word(): number {
    return this.byte() + this.byte() * 0x100;
  }

  long(): number {
    return this.word() + this.word() * 0x10000;
  }
}

/** Fields of up to 16 bits. It takes no byte before it needs one. */
export abstract class BitReader {
  protected readonly source: ByteReader;
  protected held = 0;
  protected heldCount = 0;

  constructor(source: ByteReader) {
    this.source = source;
  }

  get bitsLeft(): number {
    return this.source.left * 8 + this.heldCount;
  }

  abstract read(count: number): number;
}

export class LowBitsFirst extends BitReader {
  read(count: number): number {
    while (this.heldCount < count) {
      this.held |= this.source.byte() << this.heldCount;
      this.heldCount += 8;
    }
    const value = this.held & ((1 << count) - 1);
    this.held >>>= count;
    this.heldCount -= count;
    return value;
  }
}

export class HighBitsFirst extends BitReader {
  read(count: number): number {
    while (this.heldCount < count) {
      this.held = (this.held << 8) | this.source.byte();
      this.heldCount += 8;
    }
    this.heldCount -= count;
    return (this.held >>> this.heldCount) & ((1 << count) - 1);
  }
}

/** Unpacks `input`. A method that has no end mark goes on until `output` has `size` bytes. */
export type Decoder = (input: ByteReader, output: Output, size: number) => void;

export const copyStored: Decoder = (input, output, size) => output.putAll(input.take(size));
