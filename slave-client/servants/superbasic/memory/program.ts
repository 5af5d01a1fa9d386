// The program, which is kept nowhere but in memory.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import {
  imageSize,
  LINE_HEADER_SIZE,
  LINE_NUMBER_OFFSET,
  toImage,
} from "#disk-store/formats/superbasic/program-file";
import { Cost, type Meter } from "../costs.ts";
import { fail } from "../errors.ts";
import type { HostMemory } from "../host.ts";
import { Address, STACK_MARGIN, type Pointers } from "./pointers.ts";
import { expectsForeignRandom } from "./random.ts";

export class Program {
  readonly #memory: HostMemory;
  readonly #pointers: Pointers;
  readonly #meter: Meter;

  constructor(memory: HostMemory, pointers: Pointers, meter: Meter) {
    this.#memory = memory;
    this.#pointers = pointers;
    this.#meter = meter;
  }

  /** The address of each line. A link that leads backwards ends the program, so none can loop. */
  addresses(): number[] {
    const addresses = [];
    for (let at = this.#pointers.programStart; this.#isLine(at); at = this.#memory.readWord(at)) {
      addresses.push(at);
    }
    return addresses;
  }

  lines(): ProgramLine[] {
    const { bytes } = this.#memory;
    return this.addresses().map((address) => {
      const start = address + LINE_HEADER_SIZE;
      return { number: this.numberAt(address), body: bytes.slice(start, bytes.indexOf(0, start)) };
    });
  }

  numberAt(address: number): number {
    return this.#memory.readWord(address + LINE_NUMBER_OFFSET);
  }

  /** The address of a line, sought from the line at `from`. */
  find(number: number, from: number = this.#pointers.programStart): number | undefined {
    for (let at = from; this.#isLine(at); at = this.#memory.readWord(at)) {
      const found = this.numberAt(at);
      if (found >= number) {
        return found === number ? at : undefined;
      }
      this.#meter.charge(Cost.linePassed);
    }
    return undefined;
  }

  contains(address: number): boolean {
    return address >= this.#pointers.programStart && address < this.#pointers.variables;
  }

  hasRoomFor(lines: readonly ProgramLine[], variablesSize: number = 0): boolean {
    const { programStart, stackTop } = this.#pointers;
    return programStart + imageSize(lines) + variablesSize + STACK_MARGIN <= stackTop;
  }

  checkRoomFor(lines: readonly ProgramLine[], variablesSize: number = 0): void {
    if (!this.hasRoomFor(lines, variablesSize)) {
      fail("outOfMemory");
    }
  }

  /** Overwrites the variables: see `Runtime.setProgram`. */
  store(lines: readonly ProgramLine[]): void {
    const start = this.#pointers.programStart;
    const image = toImage(lines, start);
    this.#memory.writeByte(start - 1, 0);
    this.#memory.write(start, image);
    this.#memory.writeByte(Address.hasForeignRandom, Number(expectsForeignRandom(lines)));
    this.#pointers.variables = start + image.length;
  }

  #isLine(address: number): boolean {
    return this.#memory.readWord(address) > address;
  }
}
