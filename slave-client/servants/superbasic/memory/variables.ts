// Simple variables and arrays, in the order in which they were made.
//
//   variable  type  second letter  first letter  value
//   array     type  second letter  first letter  size of the rest (2)  dimensions (1)
//             each one's length, last first (2)  values, with the first subscript running fastest
//
// A function is a variable with bit 7 set in its first letter, whose value points to its DEF.
import { Cost, type Meter } from "../costs.ts";
import { fail } from "../errors.ts";
import type { HostMemory } from "../host.ts";
import { Type } from "../values.ts";
import { needRoom, type Pointers } from "./pointers.ts";

export interface Name {
  /** The first letter in the high byte, and the second, or zero, in the low. */
  readonly letters: number;
  readonly type: Type;
}

/** Where a value is kept. */
export interface Place {
  readonly address: number;
  readonly type: Type;
}

export interface ArrayLayout extends Name {
  readonly header: number;
  /** Of each dimension, first to last. */
  readonly lengths: readonly number[];
  readonly start: number;
  readonly end: number;
}

export const FUNCTION_MARK = 0x8000;

const LETTERS_OFFSET = 1;
const NAME_SIZE = 3;
const DIMENSIONS_OFFSET = 5;
const LENGTHS_OFFSET = 6;
const DEFAULT_BOUND = 10;

export class Variables {
  readonly #memory: HostMemory;
  readonly #pointers: Pointers;
  readonly #meter: Meter;

  constructor(memory: HostMemory, pointers: Pointers, meter: Meter) {
    this.#memory = memory;
    this.#pointers = pointers;
    this.#meter = meter;
  }

  clear(): void {
    this.#pointers.arrays = this.#pointers.variables;
    this.#pointers.free = this.#pointers.variables;
  }

  /** The address of a simple variable's value. */
  find(name: Name): number | undefined {
    const { bytes } = this.#memory;
    const end = this.#pointers.arrays;
    this.#meter.charge(Cost.variable);
    for (let at = this.#pointers.variables; at < end; at += NAME_SIZE + bytes[at]!) {
      if (this.#isNamed(at, name)) {
        return at + NAME_SIZE;
      }
    }
    return undefined;
  }

  /** A new variable moves every array up. */
  findOrCreate(name: Name): number {
    const found = this.find(name);
    if (found !== undefined) {
      return found;
    }
    const { arrays, free } = this.#pointers;
    const size = NAME_SIZE + name.type;
    needRoom(this.#pointers, size);
    this.#memory.write(arrays + size, this.#memory.read(arrays, free - arrays));
    this.#writeEntry(arrays, name, size);
    this.#pointers.arrays += size;
    this.#pointers.free += size;
    return arrays + NAME_SIZE;
  }

  /** Functions included. */
  scalars(): (Name & Place)[] {
    const { variables, arrays } = this.#pointers;
    const scalars = [];
    for (let at = variables; at < arrays; at += NAME_SIZE + this.#memory.readByte(at)) {
      scalars.push({ ...this.#nameAt(at), address: at + NAME_SIZE });
    }
    return scalars;
  }

  findArray(name: Name): ArrayLayout | undefined {
    const { arrays, free } = this.#pointers;
    for (let at = arrays; at < free; at = this.#arrayEnd(at)) {
      if (this.#isNamed(at, name)) {
        return this.#layoutAt(at);
      }
    }
    return undefined;
  }

  dimension(name: Name, bounds: readonly number[]): ArrayLayout {
    if (this.findArray(name)) {
      fail("redimensioned");
    }
    const header = this.#pointers.free;
    const count = bounds.reduce((product, bound) => product * (bound + 1), 1);
    const size = LENGTHS_OFFSET + 2 * bounds.length + count * name.type;
    // One that would pass the last address is no mere want of memory.
    if (header + size > this.#memory.bytes.length) {
      fail("badSubscript");
    }
    needRoom(this.#pointers, size);
    this.#writeEntry(header, name, size);
    this.#memory.writeWord(header + NAME_SIZE, size - DIMENSIONS_OFFSET);
    this.#memory.writeByte(header + DIMENSIONS_OFFSET, bounds.length);
    bounds.toReversed().forEach((bound, index) => {
      this.#memory.writeWord(header + LENGTHS_OFFSET + 2 * index, bound + 1);
    });
    this.#pointers.free += size;
    return this.#layoutAt(header);
  }

  /** An array that has had no DIM runs from 0 to 10 in each dimension. */
  element(name: Name, subscripts: readonly number[]): number {
    const { lengths, start } =
      this.findArray(name) ??
      this.dimension(
        name,
        subscripts.map(() => DEFAULT_BOUND),
      );
    if (lengths.length !== subscripts.length) {
      fail("badSubscript");
    }
    this.#meter.charge(Cost.variable + Cost.subscript * subscripts.length);
    const index = subscripts.reduceRight((outer, subscript, dimension) => {
      const length = lengths[dimension]!;
      return subscript < length ? outer * length + subscript : fail("badSubscript");
    }, 0);
    return start + index * name.type;
  }

  erase({ header, end }: ArrayLayout): void {
    this.#memory.write(header, this.#memory.read(end, Math.max(this.#pointers.free - end, 0)));
    this.#pointers.free -= end - header;
  }

  /** The address of every string variable and element. */
  stringDescriptors(): number[] {
    const descriptors = this.scalars()
      .filter(({ type, letters }) => type === Type.string && !(letters & FUNCTION_MARK))
      .map(({ address }) => address);
    const { arrays, free } = this.#pointers;
    for (let at = arrays; at < free; at = this.#arrayEnd(at)) {
      const { type, start, end } = this.#layoutAt(at);
      for (let element = start; type === Type.string && element < end; element += type) {
        descriptors.push(element);
      }
    }
    return descriptors;
  }

  #isNamed(at: number, { type, letters }: Name): boolean {
    const { bytes } = this.#memory;
    this.#meter.charge(Cost.variablePassed);
    return bytes[at] === type && (bytes[at + 1]! | (bytes[at + 2]! << 8)) === letters;
  }

  #nameAt(at: number): Name {
    const type = this.#memory.readByte(at) as Type;
    return { type, letters: this.#memory.readWord(at + LETTERS_OFFSET) };
  }

  #writeEntry(at: number, { type, letters }: Name, size: number): void {
    this.#memory.fill(at, size, 0);
    this.#memory.writeByte(at, type);
    this.#memory.writeWord(at + LETTERS_OFFSET, letters);
  }

  #arrayEnd(header: number): number {
    return header + DIMENSIONS_OFFSET + this.#memory.readWord(header + NAME_SIZE);
  }

  #layoutAt(header: number): ArrayLayout {
    const { type, letters } = this.#nameAt(header);
    const dimensions = this.#memory.readByte(header + DIMENSIONS_OFFSET);
    const start = header + LENGTHS_OFFSET + 2 * dimensions;
    const lengths = [];
    for (let dimension = 1; dimension <= dimensions; dimension++) {
      lengths.push(this.#memory.readWord(start - 2 * dimension));
    }
    return { type, letters, header, lengths, start, end: this.#arrayEnd(header) };
  }
}
