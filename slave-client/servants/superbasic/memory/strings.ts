// String space. A string variable is a descriptor: its length (1), and its characters' address (2).
import { bytesOf, textOf } from "#protocol";
import { fail } from "../errors.ts";
import type { HostMemory } from "../host.ts";
import { string, type Text } from "../values.ts";
import type { Pointers } from "./pointers.ts";
import type { Variables } from "./variables.ts";

const ADDRESS_OFFSET = 1;

export class Strings {
  readonly #memory: HostMemory;
  readonly #pointers: Pointers;
  readonly #variables: Variables;

  constructor(memory: HostMemory, pointers: Pointers, variables: Variables) {
    this.#memory = memory;
    this.#pointers = pointers;
    this.#variables = variables;
  }

  get room(): number {
    return this.#pointers.nextString - this.#pointers.stackTop;
  }

  addressOf(descriptor: number): number {
    return this.#memory.readWord(descriptor + ADDRESS_OFFSET);
  }

  read(descriptor: number): Text {
    const address = this.addressOf(descriptor);
    const end = address + this.#memory.readByte(descriptor);
    return string(textOf(this.#memory.bytes.subarray(address, end)), address);
  }

  point(descriptor: number, length: number, address: number): void {
    this.#memory.writeByte(descriptor, length);
    this.#memory.writeWord(descriptor + ADDRESS_OFFSET, address);
  }

  /** Copies the characters into string space, and points the descriptor at them. */
  store(descriptor: number, characters: string): void {
    if (characters.length > this.room) {
      this.collectGarbage();
    }
    if (characters.length > this.room) {
      fail("outOfStringSpace");
    }
    this.#place(descriptor, characters);
  }

  /** Packs the strings in use against the top. Those that lie anywhere else stay where they are. */
  collectGarbage(): void {
    const { nextString, top } = this.#pointers;
    const live = this.#variables
      .stringDescriptors()
      .filter((descriptor) => this.#memory.readByte(descriptor) > 0)
      .map((descriptor) => ({ descriptor, address: this.addressOf(descriptor) }))
      .filter(({ address }) => address > nextString && address <= top)
      .sort((first, second) => second.address - first.address)
      .map(({ descriptor }) => ({ descriptor, characters: this.read(descriptor).value }));
    this.#pointers.nextString = top;
    for (const { descriptor, characters } of live) {
      this.#place(descriptor, characters);
    }
  }

  #place(descriptor: number, characters: string): void {
    this.#pointers.nextString -= characters.length;
    const address = this.#pointers.nextString + 1;
    this.#memory.write(address, bytesOf(characters));
    this.point(descriptor, characters.length, address);
  }
}
