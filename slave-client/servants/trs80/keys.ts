// The TRS-80's keys, and which of the terminal's stand for them.
import { KeyCode } from "../../board/key-codes.ts";

/** What the keyboard driver gives. */
export const Key = {
  break: 0x01,
  left: 0x08,
  right: 0x09,
  down: 0x0a,
  enter: 0x0d,
  shiftLeft: 0x18,
  shiftRight: 0x19,
  shiftDown: 0x1a,
  shiftUp: 0x1b,
  clear: 0x1f,
  up: 0x5b,
  /** Pauses a listing or a BASIC program. */
  shiftAt: 0x60,
} as const;

const CONTROL_C = 0x03;
const CONTROL_L = 0x0c;
const ESCAPE = 0x1b;
const CONTROL_CARET = 0x1e;
const DELETE = 0x7f;

const STAND_INS = new Map<number, number>([
  [CONTROL_C, Key.break],
  [ESCAPE, Key.break],
  [CONTROL_L, Key.clear],
  [DELETE, Key.left],
  [KeyCode.home, Key.clear],
  [KeyCode.up, Key.up],
  [KeyCode.down, Key.down],
  [KeyCode.left, Key.left],
  [KeyCode.right, Key.right],
  [KeyCode.shiftUp, Key.shiftUp],
  [KeyCode.shiftDown, Key.shiftDown],
  [KeyCode.shiftLeft, Key.shiftLeft],
  [KeyCode.shiftRight, Key.shiftRight],
]);

export const BREAK_KEYS: readonly number[] = [Key.break, CONTROL_C, ESCAPE];

/** Those that a program can give a routine. */
export const FUNCTION_KEYS = ["f1", "f2", "f3", "f4", "f5", "f6"] as const;

/** What takes a chord or a key of its own on the real keyboard. The driver gives none of them. */
export type Chord =
  (typeof FUNCTION_KEYS)[number] | "caps" | "minidos" | "jkl" | "hjk" | "shiftBreak";

const functionKey = (number: number): number => KeyCode.f1 + number - 1;
const shiftedFunctionKey = (number: number): number => KeyCode.shiftF1 + number - 1;

const CHORDS = new Map<number, Chord>([
  [functionKey(1), "f1"],
  [functionKey(2), "f2"],
  [functionKey(3), "f3"],
  [shiftedFunctionKey(1), "f4"],
  [shiftedFunctionKey(2), "f5"],
  [shiftedFunctionKey(3), "f6"],
  [functionKey(4), "caps"],
  [functionKey(6), "minidos"],
  [CONTROL_CARET, "minidos"],
  [functionKey(7), "jkl"],
  [functionKey(8), "hjk"],
  [functionKey(9), "shiftBreak"],
]);

export function chordOf(terminalKey: number): Chord | undefined {
  return CHORDS.get(terminalKey);
}

/** Zero for a key that the TRS-80 lacks. */
export function keyOf(terminalKey: number): number {
  return STAND_INS.get(terminalKey) ?? (terminalKey < DELETE ? terminalKey : 0);
}
