// The keyboard as memory. Each of an address's low eight bits selects a row:
//
//   row 0  @ A B C D E F G      row 4  0 1 2 3 4 5 6 7
//       1  H I J K L M N O          5  8 9 : ; , - . /
//       2  P Q R S T U V W          6  ENTER CLEAR BREAK up down left right space
//       3  X Y Z                    7  SHIFT
//
// A terminal sends characters, not presses. So when a program looks here, the next waiting key is
// pressed for a moment; and if the program sees that, the key has been taken.
import { T_STATES_PER_MS } from "../../../board/board-clock.ts";
import { KeyCode } from "../../../board/key-codes.ts";
import type { Machine } from "../../../board/machine.ts";
import { chordOf, Key, keyOf } from "./keys.ts";

const KEYS_PER_ROW = 8;
const LAYOUT = `@ABCDEFGHIJKLMNOPQRSTUVWXYZ\0\0\0\0\x000123456789:;,-./${String.fromCharCode(
  ...[Key.enter, Key.clear, Key.break, Key.up, Key.down, Key.left, Key.right],
)} `;
const SHIFT = LAYOUT.length;
const SHIFTED = new Map<number, number>([
  ...[..."123456789:;,-./"].map(
    (plain, index) => [`!"#$%&'()*+<=>?`.charCodeAt(index), plain.charCodeAt(0)] as const,
  ),
  [Key.shiftAt, "@".charCodeAt(0)],
  [Key.shiftUp, Key.up],
  [Key.shiftDown, Key.down],
  [Key.shiftLeft, Key.left],
  [Key.shiftRight, Key.right],
]);
/** Games are steered with these, so a terminal's repeats are one long press. */
const STEERING_KEYS: readonly number[] = [Key.up, Key.down, Key.left, Key.right, 0x20];

/** Longer than programs wait for a key to stop bouncing. */
const PRESS = 70 * T_STATES_PER_MS;
const RELEASE = 40 * T_STATES_PER_MS;
/** A press that the program has not seen by then was not wanted, and the key stays waiting. */
const UNSEEN_PRESS = 500 * T_STATES_PER_MS;

/** Places in `LAYOUT`. */
function switchesOf(terminalKey: number): number[] {
  if (terminalKey === KeyCode.shift) {
    return [SHIFT];
  }
  const key = keyOf(terminalKey);
  const unshifted = SHIFTED.get(key);
  const place = key ? LAYOUT.indexOf(String.fromCharCode(unshifted ?? key).toUpperCase()) : -1;
  if (place < 0) {
    return [];
  }
  return unshifted === undefined ? [place] : [place, SHIFT];
}

function rowsWith(switches: readonly number[], address: number): number {
  return switches
    .filter((place) => address & (1 << Math.floor(place / KEYS_PER_ROW)))
    .reduce((bits, place) => bits | (1 << (place % KEYS_PER_ROW)), 0);
}

interface Press {
  readonly terminalKey: number;
  readonly switches: readonly number[];
  start: number;
  isSeen: boolean;
  /** Whether its key is still the first of those that wait. */
  isWaiting: boolean;
}

export class KeyMatrix {
  readonly #machine: Machine;
  #press: Press | undefined;
  #releasedUntil = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Whether the program has nothing to see here, now or soon. */
  get isIdle(): boolean {
    const { keyboard } = this.#machine;
    return !this.#press && !keyboard.hasKey && keyboard.held.size === 0;
  }

  read(address: number): number {
    this.#advance();
    const press = this.#press;
    const pressed = rowsWith(press?.switches ?? [], address);
    if (press && !press.isSeen && rowsWith(press.switches.slice(0, 1), address) !== 0) {
      press.isSeen = true;
      press.start = this.#machine.clock.time;
    }
    return pressed | rowsWith([...this.#machine.keyboard.held].flatMap(switchesOf), address);
  }

  /** The keyboard driver has taken the first waiting key. */
  noteKeyTaken(): void {
    if (this.#press) {
      this.#press.isWaiting = false;
    }
  }

  /** Ends a press whose time is up, even if the program looks no more. */
  tend(): void {
    const { keyboard, clock } = this.#machine;
    const press = this.#press;
    if (!press || clock.time < press.start + (press.isSeen ? PRESS : UNSEEN_PRESS)) {
      return;
    }
    // A program that goes on looking at other rows has no use for this key.
    if (press.isWaiting && keyboard.peek() === press.terminalKey && !keyboard.isAwaited) {
      keyboard.take();
    }
    this.#press = undefined;
    this.#releasedUntil = clock.time + RELEASE;
    if (this.#isRepeatOf(press)) {
      this.#pressNext();
      while (this.#isRepeatOf(press)) {
        keyboard.take();
        this.noteKeyTaken();
      }
    }
  }

  #advance(): void {
    const { keyboard, clock } = this.#machine;
    this.tend();
    if (!this.#press && keyboard.hasKey && clock.time >= this.#releasedUntil) {
      this.#pressNext();
    }
  }

  #isRepeatOf({ terminalKey }: Press): boolean {
    const { keyboard } = this.#machine;
    const isLongPress =
      keyboard.held.has(terminalKey) || STEERING_KEYS.includes(keyOf(terminalKey));
    return isLongPress && keyboard.peek() === terminalKey && !keyboard.isNextPasted;
  }

  #pressNext(): void {
    const { keyboard, clock } = this.#machine;
    const terminalKey = keyboard.peek() ?? 0;
    if (!chordOf(terminalKey) && !keyboard.isTrapKeyNext) {
      const switches = switchesOf(terminalKey);
      this.#press = { terminalKey, switches, start: clock.time, isSeen: false, isWaiting: true };
    }
  }
}
