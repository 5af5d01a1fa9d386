// The keyboard driver: the terminal's keys, as the TRS-80's codes.
import type { Task } from "#task";
import type { Computer } from "./computer.ts";
import type { KeyMatrix } from "./key-matrix.ts";
import { BREAK_KEYS, chordOf, Key, keyOf, type Chord } from "./keys.ts";
import type { Switches } from "./switches.ts";

/** Gives the key that the program gets in its place, or zero. */
export type ChordAction = () => Task<number>;

function upperCaseOf(key: number): number {
  return String.fromCharCode(key).toUpperCase().charCodeAt(0);
}

export class KeyboardDriver {
  readonly chords = new Map<Chord, ChordAction>();
  /** For GR: gives a code in place of a key, or undefined to leave it as it is. */
  translate: ((key: number) => number | undefined) | undefined;
  readonly #computer: Computer;
  readonly #matrix: KeyMatrix;
  readonly #switches: Switches;

  constructor(computer: Computer, matrix: KeyMatrix, switches: Switches) {
    this.#computer = computer;
    this.#matrix = matrix;
    this.#switches = switches;
    this.chords.set("caps", function* () {
      switches.toggle("lowerCase");
      return 0;
    });
  }

  /** The next key, or zero. An empty scan is a sign that the program is waiting. */
  *scan(): Task<number> {
    const { keyboard } = this.#computer.machine;
    if (!keyboard.poll()) {
      return 0;
    }
    // Pasted text keeps its case, or a program's strings would lose theirs.
    const keepsCase = keyboard.isNextPasted || this.#switches.isOn("lowerCase");
    const terminalKey = this.#take();
    const chord = chordOf(terminalKey);
    if (chord) {
      const action = this.chords.get(chord);
      return action ? yield* action() : 0;
    }
    const key = keyOf(terminalKey);
    if (key === Key.break && this.#isBreakOff) {
      return 0;
    }
    return this.translate?.(key) ?? (keepsCase ? key : upperCaseOf(key));
  }

  /** For firmware at work: takes BREAK, and all before it, if it has been typed. No sign of waiting. */
  takeBreak(): boolean {
    const { keyboard } = this.#computer.machine;
    keyboard.heedTrapKey();
    const isPressed = !this.#isBreakOff && BREAK_KEYS.some((key) => keyboard.takeThrough(key));
    if (isPressed) {
      this.#matrix.noteKeyTaken();
    }
    return isPressed;
  }

  /** Likewise for SHIFT-@. */
  takePause(): boolean {
    const { keyboard } = this.#computer.machine;
    const isPressed = keyboard.peek() === Key.shiftAt && !keyboard.isNextPasted;
    if (isPressed) {
      this.#take();
    }
    return isPressed;
  }

  /** Acts on a chord if one is next, as the clock interrupt does whatever is running. */
  *heedChord(): Task<void> {
    const chord = chordOf(this.#computer.machine.keyboard.peek() ?? 0);
    if (chord && !/^f\d$/.test(chord)) {
      yield* this.scan();
    }
  }

  get #isBreakOff(): boolean {
    const { memory, at } = this.#computer;
    return at.BREAK !== undefined && memory.readByte(at.BREAK) !== 0;
  }

  #take(): number {
    this.#matrix.noteKeyTaken();
    return this.#computer.machine.keyboard.take() ?? 0;
  }
}
