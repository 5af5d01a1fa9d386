// Keys on their way to the program. Typed keys are there at once. Pasted text comes a line at a
// time whenever the program waits, since period programs lose what is typed ahead of them. Some
// drop a waiting key as they echo the last, so even within a line a key shows only when it is wanted.
import { waitUntil, type Task } from "#task";
import type { Carrier } from "./carrier.ts";
import { PAUSE } from "./scheduler.ts";

/** Far more than anyone types ahead; further keys are refused. */
export const MAX_TYPED_KEYS = 4096;
/** Several times the longest source file that fits in a Z80. */
export const MAX_PASTE_BYTES = 1024 * 1024;

const CARRIAGE_RETURN = 0x0d;
/** Control-\. */
export const USUAL_TRAP_KEY = 0x1c;

export interface KeyboardEvents {
  keyTaken(): void;
  emptyPoll(): void;
  /** The program will do nothing until it has a key. */
  blocked(): void;
  /** The program has waited, and is about to get a line of pasted text. */
  feeding(): void;
  /** The program has asked for input, and the trap key was next. */
  trapped(): void;
  /** While the program is held, the keys are not for it. */
  isHeld(): boolean;
}

export class Keyboard {
  /** Whether the program is in `read`, with nothing to take. */
  isAwaited = false;
  /** Whether the next key of a pasted line is kept from polls until `feedLine`. */
  isWithholding = false;
  /** The key that enters the monitor. */
  trapKey: number | undefined = USUAL_TRAP_KEY;
  /** The user's setting, which outlasts a reset. */
  isTrapAllowed = true;
  /** The keys that are down at this moment, where the host can tell. */
  held: ReadonlySet<number> = new Set();

  readonly #events: KeyboardEvents;
  #keys: number[] = [];
  /** Typed before the trap key, and so not for the monitor. */
  #setAside: number[] = [];
  #pasted = new Uint8Array(0);
  /** How many of the first keys are a line of pasted text. */
  #pastedKeys = 0;

  constructor(events: KeyboardEvents) {
    this.#events = events;
  }

  /** Unlike `poll`, this is not taken as a sign that the program is waiting. */
  get hasKey(): boolean {
    return this.#keys.length > 0;
  }

  /** What a program sees. Nothing is withheld that has a typed key behind it. */
  get isKeyShown(): boolean {
    return this.hasKey && !(this.isWithholding && this.#pastedKeys === this.#keys.length);
  }

  get isNextPasted(): boolean {
    return this.#pastedKeys > 0;
  }

  get isTrapKeyNext(): boolean {
    return this.isTrapAllowed && this.hasKey && this.peek() === this.trapKey;
  }

  /** Whether that key is among those waiting. It takes none of them. */
  holds(key: number): boolean {
    return this.#keys.includes(key);
  }

  /** If that key is waiting, takes it and all the keys before it. */
  takeThrough(key: number): boolean {
    const isWaiting = this.holds(key);
    while (this.holds(key)) {
      this.take();
    }
    return isWaiting;
  }

  get hasPastedText(): boolean {
    return this.#pasted.length > 0;
  }

  /** False, and nothing is typed, if the keys do not fit. */
  type(keys: Uint8Array): boolean {
    const fits = this.#keys.length + keys.length <= MAX_TYPED_KEYS;
    if (fits) {
      this.#keys.push(...keys);
    }
    return fits;
  }

  /** False, and nothing is pasted, if the text does not fit. */
  paste(text: Uint8Array): boolean {
    if (this.#pasted.length + text.length > MAX_PASTE_BYTES) {
      return false;
    }
    const joined = new Uint8Array(this.#pasted.length + text.length);
    joined.set(this.#pasted);
    joined.set(text, this.#pasted.length);
    this.#pasted = joined;
    return true;
  }

  cancelPaste(): void {
    this.#pasted = new Uint8Array(0);
  }

  clear(): void {
    this.#keys = [];
    this.#setAside = [];
    this.#pastedKeys = 0;
    this.cancelPaste();
  }

  /** The program is waiting: it gets the next key or line of pasted text, if there is one. */
  feedLine(): void {
    this.isWithholding = false;
    if (!this.hasKey && this.hasPastedText) {
      this.#events.feeding();
      const ahead = this.#pasted.subarray(0, MAX_TYPED_KEYS / 2);
      const line = ahead.subarray(0, ahead.indexOf(CARRIAGE_RETURN) + 1 || ahead.length);
      this.#pasted = this.#pasted.subarray(line.length);
      this.type(line);
      this.#pastedKeys = line.length;
    }
  }

  /** A program asks whether a key is ready. */
  poll(): boolean {
    if (!this.isKeyShown) {
      this.#events.emptyPoll();
    }
    return !this.#divertsToMonitor() && this.isKeyShown;
  }

  /** For firmware that looks past the keys typed ahead, as a test for Control-C does. */
  heedTrapKey(): void {
    const place = this.#keys.indexOf(this.trapKey ?? NaN);
    if (place >= 0 && this.isTrapAllowed && !this.#events.isHeld()) {
      this.#setAside = this.#keys.splice(0, place);
      this.#divertsToMonitor();
    }
  }

  /** The monitor has finished. */
  returnToProgram(): void {
    this.isAwaited = false;
    this.#keys.unshift(...this.#setAside.splice(0));
  }

  peek(): number | undefined {
    return this.#keys[0];
  }

  take(): number | undefined {
    this.#events.keyTaken();
    this.#pastedKeys = Math.max(this.#pastedKeys - 1, 0);
    return this.#keys.shift();
  }

  *read(): Task<number> {
    yield* this.awaitKey();
    while (this.#divertsToMonitor()) {
      yield PAUSE;
      yield* this.awaitKey();
    }
    return this.take() ?? 0;
  }

  *readForMonitor(): Task<number> {
    yield* this.awaitKey();
    return this.take() ?? 0;
  }

  /** Waits for a key, and leaves it there. */
  *awaitKey(): Task<void> {
    if (!this.hasKey) {
      this.#events.blocked();
    }
    // Set at every look, since a held program and its monitor take turns at waiting.
    yield* waitUntil(() => {
      this.isAwaited = !this.hasKey && !this.hasPastedText;
      return !this.isAwaited;
    });
    this.feedLine();
  }

  carry(state: Carrier): void {
    state.fields(this, "isAwaited", "isWithholding", "trapKey", "isTrapAllowed", "held");
    this.#keys = state.value("keys", this.#keys);
    this.#setAside = state.value("setAside", this.#setAside);
    this.#pasted = state.value("pasted", this.#pasted);
    this.#pastedKeys = state.value("pastedKeys", this.#pastedKeys);
  }

  #divertsToMonitor(): boolean {
    if (this.isTrapKeyNext && !this.#events.isHeld()) {
      this.take();
      this.#events.trapped();
    }
    return this.#events.isHeld();
  }
}
