import { Lasting } from "../lasting/lasting.ts";

/** A long paste. Further keys are refused until a slave has read some. */
export const MAX_WAITING_KEYS = 1024;

/** What an operator has typed at the master's CRT, and no slave has yet read from device 126. */
export class MasterKeyboard extends Lasting<number[]> {
  /** Takes the keys instead, while the master's turnkey command runs. */
  divert: ((keys: Uint8Array) => boolean) | undefined;
  #keys: number[] = [];

  get waiting(): number {
    return this.#keys.length;
  }

  /** Takes all of the keys, or none if they do not fit. */
  type(keys: Uint8Array): boolean {
    if (this.divert) {
      return this.divert(keys);
    }
    const fits = this.#keys.length + keys.length <= MAX_WAITING_KEYS;
    if (fits) {
      this.#keys.push(...keys);
      this.markChanged();
    }
    return fits;
  }

  take(): number | undefined {
    this.markChanged();
    return this.#keys.shift();
  }

  save(): number[] {
    return this.#keys;
  }

  restore(saved: number[]): void {
    this.#keys = saved;
  }
}
