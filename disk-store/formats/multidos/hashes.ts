// The two hash codes that the whole TRSDOS family shares.
import { bytesOf } from "#protocol";
import { paddedName, PASSWORD_LENGTH } from "./filespec.ts";

/** A file's byte in the HIT. It is never 0, which marks a free slot. */
export function nameHash(fileName: string): number {
  let hash = 0;
  for (const code of bytesOf(paddedName(fileName))) {
    const mixed = hash ^ code;
    hash = ((mixed << 1) | (mixed >> 7)) & 0xff;
  }
  return hash === 0 ? 1 : hash;
}

/** A shift register that takes the padded password from its last character to its first. */
export function passwordHash(password = ""): number {
  let hash = 0xffff;
  for (const code of bytesOf(password.padEnd(PASSWORD_LENGTH)).reverse()) {
    const lowByte = hash & 0xff;
    const folded = lowByte ^ ((lowByte << 5) & 0xff);
    const feedback = (folded << 8) ^ (folded << 4) ^ (folded >> 3);
    hash = (feedback ^ (hash >> 8) ^ (code << 8)) & 0xffff;
  }
  return hash;
}

export const BLANK_PASSWORD = passwordHash("");
export const DEFAULT_MASTER_PASSWORD = passwordHash("PASSWORD");
