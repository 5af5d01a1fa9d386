import { textOf } from "#protocol";
import { RefusedError } from "../errors.ts";
import { fail, type Output } from "./methods/streams.ts";

/** Room for folders and a Mac's twin files beside the 1,024 that a directory holds. */
export const MAX_ARCHIVE_ENTRIES = 4096;

/** A file in an archive, still packed. */
export interface Member {
  /** With / between folders. */
  readonly path: string;
  /** Unpacked, where the archive says. */
  readonly size?: number;
  /** Whether a program of the period packed it, so that its text needs no converting. */
  readonly isPeriod: boolean;
  /** Fails if the member is damaged. Returns a doubt about bytes that are given all the same. */
  unpackTo(output: Output): string | void;
}

/** Lists an archive's members, and fails where it can go no further. */
export type MemberLister = (file: Uint8Array, name: string) => Iterable<Member>;

/** Refuses a whole archive, however deep in it the cause lies. */
export class LimitError extends RefusedError {
  constructor(fault: string) {
    super("invalid", `The archive ${fault}.`);
  }
}

export function requireChecksum(isRight: boolean): void {
  if (!isRight) {
    fail("fails its checksum");
  }
}

export function upToZero(bytes: Uint8Array): Uint8Array {
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
}

/** Without attribute bits and padding. To CP/M, a slash is a character like any other. */
export function periodNameOf(bytes: Uint8Array): string {
  return textOf(bytes.map((code) => code & 0x7f))
    .replace(/[^!-~]/g, "")
    .replace(/[/\\]|^\./g, "-")
    .replace(/\.$/, "");
}
