// The words in which a CRT model is described.

/**
 * What a sequence asks for next.
 * - "printable": padding is skipped, and a control code ends the sequence and is obeyed.
 * - "parameter": the same, but most control codes are obeyed in passing, as on a VT100.
 * - "any": the very next character.
 */
export type Wanted = "printable" | "parameter" | "any";

/** Reads the rest of a sequence. It may return characters that proved not to belong to it. */
export type Sequence = Generator<Wanted, string | void, string>;

export type Arrow = "up" | "down" | "left" | "right";

export interface Keyboard extends Readonly<Record<Arrow, string>> {
  readonly home?: string;
  /** From F1 on. */
  readonly functionKeys?: readonly string[];
}

export const ESC = "\x1b";

const CONTROL_MASK = 0x1f;

/** `control("Z")` is ^Z. */
export function control(letter: string): string {
  return String.fromCharCode(letter.charCodeAt(0) & CONTROL_MASK);
}
