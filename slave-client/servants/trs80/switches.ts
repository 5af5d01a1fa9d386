// The keyboard's and the screen's settings, which programs poke, and each model keeps elsewhere.
import type { Computer } from "./computer.ts";

type SwitchName = "lowerCase" | "blink" | "specialCharacters";

interface Switch {
  readonly address: number;
  readonly mask: number;
  /** Whether the bits are clear while the switch is on. */
  readonly isInverted?: boolean;
}

function switchesOf({ model, at }: Computer): Record<SwitchName, Switch> {
  if (!model.hasRom) {
    const address = at.KBDCB + 5;
    return {
      specialCharacters: { address, mask: 0x04 },
      lowerCase: { address, mask: 0x08 },
      blink: { address, mask: 0x20 },
    };
  }
  const caseBit = model.name === "1" ? { mask: 0x20 } : { mask: 0x01, isInverted: true };
  return {
    specialCharacters: { address: at.VODCB + 7, mask: 0x01 },
    lowerCase: { address: at.KBDCB + 4, ...caseBit },
    blink: { address: at.KBDCB + 7, mask: 0xff, isInverted: true },
  };
}

export class Switches {
  readonly #computer: Computer;
  readonly #switches: Record<SwitchName, Switch>;

  constructor(computer: Computer) {
    this.#computer = computer;
    this.#switches = switchesOf(computer);
  }

  isOn(name: SwitchName): boolean {
    const { address, mask, isInverted = false } = this.#switches[name];
    const isSet = (this.#computer.memory.readByte(address) & mask) !== 0;
    return isSet !== isInverted;
  }

  set(name: SwitchName, isOn: boolean): void {
    const { address, mask, isInverted = false } = this.#switches[name];
    const { memory } = this.#computer;
    const others = memory.readByte(address) & ~mask;
    memory.writeByte(address, isOn === isInverted ? others : others | mask);
  }

  toggle(name: SwitchName): void {
    this.set(name, !this.isOn(name));
  }

  get cursorCharacterAddress(): number {
    const { model, at } = this.#computer;
    if (model.hasRom) {
      return at.VODCB + 6;
    }
    return model.system === "ESOTERIC" ? at.VODCB + 8 : at.KBDCB + 6;
  }

  /** How many of the top lines do not scroll: one more than the highest bit that is set. */
  get protectedLines(): number {
    const { memory, model, at } = this.#computer;
    const address = model.system === "ESOTERIC" ? at.VODCB + 9 : at.KBDCB + 7;
    return model.hasRom ? 0 : 32 - Math.clz32(memory.readByte(address));
  }
}
