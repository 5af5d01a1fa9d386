export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}

export function hexByte(value: number): string {
  return hex(value & 0xff, 2);
}

export function hexWord(value: number): string {
  return hexByte(value >> 8) + hexByte(value);
}

/** Bit 7 is ignored, and a control character becomes a dot. */
export function printable(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte & 0x7f))
    .join("")
    .replace(/[^ -~]/g, ".");
}
