// ADDR. Variables are not kept in the board's memory, so one whose address is asked for gets a copy
// there, which is brought into step whenever machine code, EXAM or FILL could tell the difference.
import { decodeNumber, encodeNumber, numberSize } from "#disk-store/formats/bazic/data-items";
import { bytesOf, defineLayout, textOf, word } from "#protocol";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { Host } from "../host.ts";
import { StringVariable, type NumericArray } from "./variables.ts";

/** What the original baZic has before a string's characters. */
const stringHeader = defineLayout(4, { capacity: word(1), length: word(3) });

interface Copy {
  readonly address: number;
  readonly size: number;
  toMemory(): void;
  fromMemory(): void;
}

export class Addresses {
  readonly #host: Host;
  readonly #digits: number;
  /** By the string, by the array's elements, or by the simple variable's name. */
  readonly #copies = new Map<object | number, Copy>();
  #usedBytes = 0;

  constructor(host: Host, digits: number) {
    this.#host = host;
    this.#digits = digits;
  }

  clear(): void {
    this.#copies.clear();
    this.#usedBytes = 0;
  }

  /** Of its first character. */
  ofString(variable: StringVariable): number {
    const { memory } = this.#host;
    const { size } = stringHeader;
    const start = this.#place(variable, size + variable.capacity, (address) => ({
      toMemory() {
        const { capacity, text } = variable;
        memory.write(address, stringHeader.create({ capacity, length: text.length }));
        memory.write(address + size, bytesOf(text));
      },
      fromMemory() {
        const { length } = stringHeader.read(memory.read(address, size));
        variable.assign(textOf(memory.read(address + size, Math.min(length, variable.capacity))));
      },
    }));
    return start + size;
  }

  /** Of the number's last byte, its exponent, as in the original baZic. */
  ofNumbers(key: object | number, numbers: Float64Array, index: number): number {
    const { memory } = this.#host;
    const size = numberSize(this.#digits);
    const start = this.#place(key, numbers.length * size, (address) => ({
      toMemory: () =>
        numbers.forEach((value, place) =>
          memory.write(address + place * size, encodeNumber(value, this.#digits)),
        ),
      fromMemory: () =>
        numbers.forEach((value, place) => {
          numbers[place] = decodeNumber(memory.read(address + place * size, size)) ?? value;
        }),
    }));
    return start + (index + 1) * size - 1;
  }

  /** With an address, only the variable that is there. */
  toMemory(address?: number): void {
    this.#copiesAt(address).forEach((copy) => copy.toMemory());
  }

  fromMemory(address?: number): void {
    this.#copiesAt(address).forEach((copy) => copy.fromMemory());
  }

  /** After the variables, whose strings and arrays are the keys here. */
  carry(state: Carrier, numbers: Float64Array): void {
    const keys = state.objects("addressed", [...this.#copies.keys()], (own, key) =>
      own.given("key", key),
    );
    for (const key of state.isRestoring ? keys : []) {
      if (key instanceof StringVariable) {
        this.ofString(key);
      } else if (typeof key === "number") {
        this.ofNumbers(key, numbers.subarray(key, key + 1), 0);
      } else {
        this.ofNumbers(key, (key as NumericArray).elements, 0);
      }
    }
  }

  #copiesAt(address: number | undefined): Copy[] {
    return [...this.#copies.values()].filter(
      (copy) =>
        address === undefined || (address >= copy.address && address < copy.address + copy.size),
    );
  }

  #place(
    key: object | number,
    size: number,
    create: (address: number) => Pick<Copy, "toMemory" | "fromMemory">,
  ): number {
    const known = this.#copies.get(key);
    if (known) {
      return known.address;
    }
    const address = this.#host.workspace.start + this.#usedBytes;
    if (address + size > this.#host.workspace.end) {
      fail("MEMORY FULL");
    }
    this.#copies.set(key, { address, size, ...create(address) });
    this.#usedBytes += size;
    return address;
  }
}
