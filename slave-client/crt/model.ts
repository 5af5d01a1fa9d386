// A CRT model is a set of tables: what its control codes and escape sequences do, and its keys.
import type { Wrap } from "./screen.ts";
import type { Terminal } from "./terminal.ts";

/**
 * What a sequence asks for next.
 * - "printable": padding is skipped, and a control code ends the sequence and is obeyed.
 * - "parameter": the same, but most control codes are obeyed in passing, as on a VT100.
 * - "any": the very next character.
 */
export type Wanted = "printable" | "parameter" | "any";

/** Reads the rest of a sequence. It may return characters that proved not to belong to it. */
export type Sequence = Generator<Wanted, string | void, string>;

export type Command = (terminal: Terminal) => Sequence | void;

export type CommandTable = Readonly<Record<string, Command>>;

export type Arrow = "up" | "down" | "left" | "right";

export interface Keyboard extends Readonly<Record<Arrow, string>> {
  readonly home?: string;
  /** From F1 on. */
  readonly functionKeys?: readonly string[];
}

export interface Model {
  readonly wrap: Wrap;
  /** By control character. */
  readonly controls: CommandTable;
  /** By the character after ESC. */
  readonly escapes: CommandTable;
  readonly keys: Keyboard;
  /** Called when an operating system's prompt shows that the last program has ended. */
  readonly atPrompt?: (terminal: Terminal) => void;
}

export const ESC = "\x1b";

const CONTROL_MASK = 0x1f;

/** `control("Z")` is ^Z. */
export function control(letter: string): string {
  return String.fromCharCode(letter.charCodeAt(0) & CONTROL_MASK);
}
