// The resident system in memory: a trap for each routine, and the jumps that lead to them.
import { encodeTrap } from "../../board/traps.ts";
import type { Computer } from "./computer.ts";

export const Opcode = {
  loadDe: 0x11,
  jumpRelative: 0x18,
  loadAFromC: 0x79,
  jump: 0xc3,
  restart0: 0xc7,
  return: 0xc9,
  popHl: 0xe1,
  jumpToHl: 0xe9,
} as const;

/** These traps are never stored in a file, and there is little room for their names. */
export const RESIDENT_PREFIX = "trs.";

export class Resident {
  readonly #computer: Computer;
  readonly #traps = new Map<string, number>();

  constructor(computer: Computer, names: readonly string[]) {
    this.#computer = computer;
    const areas = computer.model.residentAreas.map((area) => ({ ...area }));
    for (const name of names) {
      const { length } = encodeTrap(RESIDENT_PREFIX + name);
      const area = areas.find(({ start, end }) => start + length <= end);
      if (!area) {
        throw new Error(`The ${computer.model.title} has no room for the trap ${name}.`);
      }
      this.#traps.set(name, area.start);
      area.start += length;
    }
  }

  has(name: string): boolean {
    return this.#traps.has(name);
  }

  addressOf(name: string): number {
    const address = this.#traps.get(name);
    if (address === undefined) {
      throw new Error(`There is no resident routine ${name}.`);
    }
    return address;
  }

  /** A call to anywhere else in the ROM then restarts at 0, and leaves its address on the stack. */
  plantTraps(): void {
    const { memory, model } = this.#computer;
    memory.fill(model.romArea.start, model.romArea.end - model.romArea.start, Opcode.restart0);
    for (const [name, address] of this.#traps) {
      memory.write(address, encodeTrap(RESIDENT_PREFIX + name));
    }
  }

  /** To an address, or to the resident routine of that name. */
  plantJump(address: number, target: number | string): void {
    const { memory } = this.#computer;
    memory.writeByte(address, Opcode.jump);
    memory.writeWord(address + 1, typeof target === "string" ? this.addressOf(target) : target);
  }
}
