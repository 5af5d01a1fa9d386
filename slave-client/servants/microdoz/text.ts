// Characters and numbers, as MicroDoZ reads and prints them.
import { hex } from "../../hex.ts";
import type { Memory } from "../../z80/index.ts";

export const CONTROL_C = 0x03;
export const CARRIAGE_RETURN = 0x0d;
export const NEW_LINE = "\r\n";

export function isPrintable(code: number): boolean {
  return code >= 0x20 && code < 0x7f;
}

/** With a space in place of a leading zero, as call 17 prints it. */
export function hexByte(value: number): string {
  return hex(value, 1).padStart(2);
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "S"}`;
}

/** The characters at an address, up to the first that is not `isPart`, and at most `limit`. */
export function textAt(
  memory: Memory,
  address: number,
  limit: number,
  isPart: (code: number) => boolean = isPrintable,
): string {
  let text = "";
  while (text.length < limit && isPart(memory.readByte(address + text.length))) {
    text += String.fromCharCode(memory.readByte(address + text.length));
  }
  return text;
}

/** The characters at an address, up to a zero. */
export function messageAt(memory: Memory, address: number, limit: number): string {
  return textAt(memory, address, limit, (code) => code !== 0);
}
