// The keyboard as memory. Each of an address's low eight bits selects a row:
//
//   row 0  @ A B C D E F G      row 4  0 1 2 3 4 5 6 7
//       1  H I J K L M N O          5  8 9 : ; , - . /
//       2  P Q R S T U V W          6  ENTER CLEAR BREAK up down left right space
//       3  X Y Z                    7  SHIFT
//
// A terminal sends characters, not presses. So when a program looks here, the next waiting key is
// pressed for a moment; and if the program sees that, the key has been taken. A host that knows
// which keys are held tells of them as well as typing them, and such a key is not pressed again.
import { T_STATES_PER_MS } from "../../board/board-clock.ts";
import type { Carrier } from "../../board/carrier.ts";
import { KeyCode } from "../../board/key-codes.ts";
import type { Machine } from "../../board/machine.ts";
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
/** Other keyboards need SHIFT for these, and here it would make them other characters. */
const NEVER_SHIFTED = [..."@:0123456789"].map((character) => character.charCodeAt(0));
/** Games are steered with these, so a terminal's repeats are one long press. */
const STEERING_KEYS: readonly number[] = [Key.up, Key.down, Key.left, Key.right, 0x20];

/** In milliseconds, as the program feels them. Longer than it waits for a key to stop bouncing. */
const PRESS_MS = 70;
const RELEASE_MS = 40;
/** A program that has not looked at a key's row by then has no use for the key. */
const UNSEEN_MS = 500;

/** Places in `LAYOUT`: the key itself, and then SHIFT if it needs that. */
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

const SWITCHES = Array.from({ length: 0x100 }, (_, terminalKey) => switchesOf(terminalKey));

function bitsOf(place: number | undefined, address: number): number {
  const isSelected = place !== undefined && address & (1 << Math.floor(place / KEYS_PER_ROW));
  return isSelected ? 1 << (place % KEYS_PER_ROW) : 0;
}

function isInRows(terminalKey: number, address: number): boolean {
  return bitsOf(SWITCHES[terminalKey]?.[0], address) !== 0;
}

/** By both clocks, since at full speed a program lives through far more time than passes. */
interface Moment {
  readonly boardTime: number;
  readonly tStates: number;
}

/** A typed key going down, or coming up. */
interface Stroke {
  readonly terminalKey: number;
  since: Moment;
  isSeen: boolean;
}

interface Press extends Stroke {
  /** The program has seen the real key, so only its place among those that wait is left. */
  readonly wasHeld: boolean;
  /** Whether its key is still the first of those that wait. */
  isWaiting: boolean;
}

export class KeyMatrix {
  readonly #machine: Machine;
  /** When the program last saw each held key that also waits as a typed one. */
  readonly #seenHeld = new Map<number, Moment>();
  #press: Press | undefined;
  #release: Stroke | undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Whether the program has nothing to see here, now or soon. */
  get isIdle(): boolean {
    const { keyboard } = this.#machine;
    return !this.#press && !keyboard.hasKey && keyboard.held.size === 0;
  }

  read(address: number): number {
    if (this.isIdle) {
      this.#noteSighting(this.#release, address);
      return 0;
    }
    this.#noteHeldKeys(address);
    this.#advance();
    const press = this.#press;
    this.#noteSighting(press ?? this.#release, address);
    const typed = press && !press.wasHeld ? [press.terminalKey] : [];
    const down = [...typed, ...this.#machine.keyboard.held];
    const hidesShift = down.some((key) => NEVER_SHIFTED.includes(key));
    return down
      .filter((key) => key !== KeyCode.shift || !hidesShift)
      .flatMap((key) => SWITCHES[key] ?? [])
      .reduce((bits, place) => bits | bitsOf(place, address), 0);
  }

  /** The keyboard driver has taken the first waiting key. */
  noteKeyTaken(): void {
    this.#seenHeld.clear();
    this.#endWaiting();
  }

  /** Ends a press whose time is up, even if the program looks no more. */
  tend(): void {
    const { keyboard } = this.#machine;
    const press = this.#press;
    if (!press || !this.#isOver(press, PRESS_MS)) {
      return;
    }
    const { terminalKey, isWaiting, wasHeld } = press;
    if (isWaiting && keyboard.peek() === terminalKey && !keyboard.isAwaited) {
      keyboard.take();
    }
    this.#press = undefined;
    this.#release = wasHeld
      ? undefined
      : { terminalKey, since: this.#now(), isSeen: !press.isSeen };
    const isSteering = keyboard.held.has(terminalKey) || STEERING_KEYS.includes(keyOf(terminalKey));
    if (isSteering && !wasHeld && this.#isRepeatOf(terminalKey)) {
      this.#pressNext();
    }
    while ((isSteering || wasHeld) && this.#isRepeatOf(terminalKey)) {
      keyboard.take();
      this.#endWaiting();
    }
  }

  carry(state: Carrier): void {
    state.contents("seenHeld", this.#seenHeld);
    this.#press = state.value("press", this.#press);
    this.#release = state.value("release", this.#release);
  }

  #endWaiting(): void {
    if (this.#press) {
      this.#press.isWaiting = false;
    }
  }

  #now(): Moment {
    const { clock, scheduler } = this.#machine;
    return { boardTime: clock.time, tStates: scheduler.tStates };
  }

  #isOver({ since, isSeen }: Stroke, millisecondsOnceSeen: number): boolean {
    const { boardTime, tStates } = this.#now();
    const elapsed = Math.max(
      (boardTime - since.boardTime) / T_STATES_PER_MS,
      (tStates - since.tStates) / this.#machine.tStatesPerMs,
    );
    return elapsed >= (isSeen ? millisecondsOnceSeen : UNSEEN_MS);
  }

  #noteSighting(stroke: Stroke | undefined, address: number): void {
    if (stroke && !stroke.isSeen && isInRows(stroke.terminalKey, address)) {
      stroke.isSeen = true;
      stroke.since = this.#now();
    }
  }

  #noteHeldKeys(address: number): void {
    const { keyboard } = this.#machine;
    for (const key of keyboard.held) {
      if (isInRows(key, address) && keyboard.holds(key) && key !== this.#press?.terminalKey) {
        this.#seenHeld.set(key, this.#now());
      }
    }
  }

  #advance(): void {
    const { keyboard } = this.#machine;
    this.tend();
    const isReleasing = this.#release !== undefined && !this.#isOver(this.#release, RELEASE_MS);
    if (!this.#press && !isReleasing && keyboard.hasKey) {
      this.#pressNext();
    }
  }

  #isRepeatOf(terminalKey: number): boolean {
    const { keyboard } = this.#machine;
    return keyboard.peek() === terminalKey && !keyboard.isNextPasted;
  }

  #pressNext(): void {
    const { keyboard } = this.#machine;
    const terminalKey = keyboard.peek() ?? 0;
    if (!chordOf(terminalKey) && !keyboard.isTrapKeyNext) {
      const seen = this.#seenHeld.get(terminalKey);
      const wasHeld = seen !== undefined;
      this.#seenHeld.delete(terminalKey);
      this.#release = undefined;
      this.#press = {
        terminalKey,
        since: seen ?? this.#now(),
        isSeen: wasHeld,
        wasHeld,
        isWaiting: true,
      };
    }
  }
}
