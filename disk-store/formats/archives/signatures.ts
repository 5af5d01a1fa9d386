// Which kind of archive a file is, by its first bytes. Pages use this without the decoders.
import { textOf } from "#protocol";

export type ArchiveKind =
  "zip" | "gzip" | "lbr" | "arc" | "lzh" | "squeezed" | "crunched" | "crlzh" | "commodore";

/** As much of a file as it takes to tell. */
export const SIGNATURE_BYTES = 32;

export const COMMODORE_HEADER = /^[\x01\x02][\0-\x05].{7}[DPRSU][\x01-\x10]/s;
const COMMODORE_PROGRAM = /^\x01[\x08\x1c]/;

/** A signature that other files could have counts only with a name to match. */
const SIGNATURES: readonly (readonly [kind: ArchiveKind, start: RegExp, name?: RegExp])[] = [
  // With a first file, with none, and meant for several disks though it took one.
  ["zip", /^PK(\x03\x04|\x05\x06|(00|\x07\x08)PK\x03\x04)/],
  ["gzip", /^\x1f\x8b\x08/],
  ["lbr", /^\0 {11}\0\0(?!\0\0)/],
  ["arc", /^\x1a[\x01-\x0b][!-~][ -\xff]{0,11}\0/],
  ["lzh", /^..-l(h[\dd]|z[45s])-/s],
  ["squeezed", /^v\xff..[ -\xff]/s],
  ["crunched", /^v\xfe[ -\xff]/],
  ["crlzh", /^v\xfd[ -\xff]/],
  ["commodore", COMMODORE_HEADER, /\.(arc|sda)$/i],
  // These begin with a program that unpacks them, or with a jump to one.
  ["arc", /^.{1,3}\x1a[\x01-\x0b][!-~][ -~]{0,11}\0/s, /\.ar[ck]$/i],
  ["commodore", COMMODORE_PROGRAM, /\.sda$/i],
  ["lzh", COMMODORE_PROGRAM, /\.sfx$/i],
];

export function startOf(file: Uint8Array): string {
  return textOf(file.subarray(0, SIGNATURE_BYTES));
}

export function archiveKindOf(name: string, file: Uint8Array): ArchiveKind | undefined {
  const start = startOf(file);
  return SIGNATURES.find(
    ([, signature, type]) => signature.test(start) && (type?.test(name) ?? true),
  )?.[0];
}

/** For a file that somebody hands in: a ZIP is read from its end, so its name is enough. */
export function givenArchiveKindOf(name: string, file: Uint8Array): ArchiveKind | undefined {
  return archiveKindOf(name, file) ?? (/\.zip$/i.test(name) ? "zip" : undefined);
}
