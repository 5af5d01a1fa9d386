export const Key = {
  controlC: 0x03,
  controlE: 0x05,
  backspace: 0x08,
  tab: 0x09,
  lineFeed: 0x0a,
  return: 0x0d,
  controlP: 0x10,
  controlQ: 0x11,
  controlR: 0x12,
  controlS: 0x13,
  controlU: 0x15,
  controlX: 0x18,
  space: 0x20,
  delete: 0x7f,
} as const;

export const SEVEN_BITS = 0x7f;
export const NEW_LINE = "\r\n";
export const END_OF_FILE = "\x1a";

/** Only a to z: JavaScript's own would change bytes above 7FH too. */
export function upperCase(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Drive 0 is "A:". */
export function driveLabel(drive: number): string {
  return `${String.fromCharCode("A".charCodeAt(0) + drive)}:`;
}

export function driveOfLetter(letter: string): number {
  return letter.charCodeAt(0) - "A".charCodeAt(0);
}
