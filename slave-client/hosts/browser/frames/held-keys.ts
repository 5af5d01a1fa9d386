// Which keys are down, for a program that reads a keyboard matrix.
import { KeyCode } from "../../../board/key-codes.ts";

const NAMED_KEYS: Readonly<Record<string, number>> = {
  ArrowUp: KeyCode.up,
  ArrowDown: KeyCode.down,
  ArrowLeft: KeyCode.left,
  ArrowRight: KeyCode.right,
  Home: KeyCode.home,
  Shift: KeyCode.shift,
  Backspace: 0x08,
  Enter: 0x0d,
  Escape: 0x1b,
};

function keyCodeOf({ key, ctrlKey, altKey, metaKey }: KeyboardEvent): number | undefined {
  if (ctrlKey || altKey || metaKey) {
    return undefined;
  }
  return /^[ -~]$/.test(key) ? key.charCodeAt(0) : NAMED_KEYS[key];
}

export class HeldKeys {
  /** By what holds it: a key's place on the keyboard, or a button. */
  readonly #keys = new Map<unknown, number>();
  readonly #report: (keys: number[]) => void;

  constructor(report: (keys: number[]) => void) {
    this.#report = report;
  }

  /** Follows the keyboard while `glass` has it and `isWanted`. */
  watch(glass: HTMLElement, isWanted: () => boolean): void {
    const press = (event: KeyboardEvent): void => {
      const key = keyCodeOf(event);
      if (key !== undefined && isWanted()) {
        this.hold(event.code, key);
      }
    };
    // A Mac tells of no key that is let go while Command is down.
    const lift = (event: KeyboardEvent): void =>
      event.key === "Meta" ? this.releaseAll() : this.release(event.code);
    glass.addEventListener("keydown", press, { capture: true });
    glass.addEventListener("keyup", lift, { capture: true });
    glass.addEventListener("focusout", () => this.releaseAll());
  }

  hold(holder: unknown, key: number): void {
    if (this.#keys.get(holder) !== key) {
      this.#keys.set(holder, key);
      this.#report([...this.#keys.values()]);
    }
  }

  release(holder: unknown): void {
    if (this.#keys.delete(holder)) {
      this.#report([...this.#keys.values()]);
    }
  }

  releaseAll(): void {
    [...this.#keys.keys()].forEach((holder) => this.release(holder));
  }
}
