// A name is a letter and perhaps a digit, so every variable has a fixed place in a small table.
import { numberSize } from "#disk-store/formats/bazic/data-items";
import type { Carrier } from "../../../board/carrier.ts";
import { fail, whole } from "../errors.ts";

/** A letter alone, or with one of ten digits. */
export const NAMES_PER_LETTER = 11;
const NAME_COUNT = 26 * NAMES_PER_LETTER;

const DEFAULT_BOUND = 10;
/** What a string or an array is reckoned to take besides its contents. */
const HEADER_BYTES = 8;

export interface NumericArray {
  /** The highest subscript of each dimension. */
  readonly bounds: readonly number[];
  readonly elements: Float64Array;
}

export class StringVariable {
  readonly capacity: number;
  text: string;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.text = " ".repeat(capacity);
  }

  assign(text: string): void {
    this.text = text.length > this.capacity ? text.slice(0, this.capacity) : text;
  }

  /** Positions count from 1. With no `last`, to the present end. */
  part(first: number, last: number = this.text.length): string {
    const start = whole(first);
    const end = whole(last, this.text.length);
    return start >= 1 && start <= end ? this.text.slice(start - 1, end) : fail("OUT OF BOUNDS");
  }

  /** Never changes the length. */
  assignPart(text: string, first: number, last?: number): void {
    const fitted = text.slice(0, this.part(first, last).length);
    const start = Math.floor(first) - 1;
    this.text = this.text.slice(0, start) + fitted + this.text.slice(start + fitted.length);
  }
}

function carryString(state: Carrier, existing: StringVariable | undefined): StringVariable {
  const capacity = state.given("capacity", existing?.capacity);
  const variable = existing ?? new StringVariable(capacity);
  state.fields(variable, "text");
  return variable;
}

export class Variables {
  readonly numbers = new Float64Array(NAME_COUNT);
  /** The memory that strings and arrays take. */
  bytes = 0;

  readonly #strings = new Array<StringVariable | undefined>(NAME_COUNT).fill(undefined);
  readonly #arrays = new Array<NumericArray | undefined>(NAME_COUNT).fill(undefined);
  readonly #numberSize: number;
  readonly #requireRoom: (bytes: number) => void;

  constructor(digits: number, requireRoom: (bytes: number) => void) {
    this.#numberSize = numberSize(digits);
    this.#requireRoom = requireRoom;
  }

  clear(): void {
    this.numbers.fill(0);
    this.#strings.fill(undefined);
    this.#arrays.fill(undefined);
    this.bytes = 0;
  }

  string(name: number): StringVariable {
    return this.#strings[name] ?? this.dimensionString(name, DEFAULT_BOUND);
  }

  array(name: number): NumericArray {
    return this.#arrays[name] ?? this.dimensionArray(name, [DEFAULT_BOUND]);
  }

  dimensionString(name: number, capacity: number): StringVariable {
    if (this.#strings[name] || capacity === 0) {
      fail("DIMENSION");
    }
    this.#reserve(capacity);
    return (this.#strings[name] = new StringVariable(capacity));
  }

  dimensionArray(name: number, bounds: readonly number[]): NumericArray {
    if (this.#arrays[name]) {
      fail("DIMENSION");
    }
    const count = bounds.reduce((product, bound) => product * (bound + 1), 1);
    this.#reserve(count * this.#numberSize);
    return (this.#arrays[name] = { bounds, elements: new Float64Array(count) });
  }

  carry(state: Carrier): void {
    state.fields(this, "bytes");
    state.contents("numbers", this.numbers);
    state.contents("arrays", this.#arrays);
    this.#strings.forEach((variable, name) => {
      this.#strings[name] = state.object(`string ${name}`, variable, carryString);
    });
  }

  #reserve(contentBytes: number): void {
    this.#requireRoom(contentBytes + HEADER_BYTES);
    this.bytes += contentBytes + HEADER_BYTES;
  }
}

export function elementIndex(array: NumericArray, subscripts: readonly (() => number)[]): number {
  if (subscripts.length !== array.bounds.length) {
    fail("SYNTAX");
  }
  let index = 0;
  let dimension = 0;
  for (const subscript of subscripts) {
    const bound = array.bounds[dimension++] ?? 0;
    index = index * (bound + 1) + whole(subscript(), bound);
  }
  return index;
}
