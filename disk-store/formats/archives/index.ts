// Opens archives of every kind, and those within them.
import { RefusedError } from "../errors.ts";
import { isLitter } from "../host-paths.ts";
import { arcMembers } from "./arc.ts";
import { commodoreArcMembers } from "./commodore-arc.ts";
import { gzipMembers } from "./gzip.ts";
import { lbrMembers } from "./lbr.ts";
import { lzhMembers } from "./lzh.ts";
import { LimitError, MAX_ARCHIVE_ENTRIES, type Member, type MemberLister } from "./member.ts";
import { fail, Output, Overflow } from "./methods/streams.ts";
import { crlzhMembers, crunchedMembers, squeezedMembers } from "./packed-files.ts";
import { archiveKindOf, givenArchiveKindOf, type ArchiveKind } from "./signatures.ts";
import { zipMembers } from "./zip.ts";

const MEGABYTE = 1024 * 1024;
/** More than the largest segment holds. An archive within another counts, and so do its files. */
export const MAX_UNPACKED_BYTES = 32 * MEGABYTE;
/** A crunched file in a library in a ZIP is three deep. */
export const MAX_NESTING = 8;

const LISTERS: Record<ArchiveKind, MemberLister> = {
  zip: zipMembers,
  gzip: gzipMembers,
  lbr: lbrMembers,
  arc: arcMembers,
  lzh: lzhMembers,
  squeezed: squeezedMembers,
  crunched: crunchedMembers,
  crlzh: crlzhMembers,
  commodore: commodoreArcMembers,
};

/** These hold one file, which takes their place. */
const SINGLE_FILE_KINDS = new Set<ArchiveKind>(["gzip", "squeezed", "crunched", "crlzh"]);

export interface UnpackedFile {
  /** With / after each folder, and after each inner archive. */
  readonly path: string;
  readonly data: Uint8Array;
  /** Whether a program of the period packed it, so that its text needs no converting. */
  readonly isPeriod: boolean;
  readonly warnings: readonly string[];
}

/** A file, or the rest of an archive, that could not be unpacked. */
export interface Loss {
  /** Empty for the rest of the outermost archive. */
  readonly path: string;
  readonly message: string;
}

export interface Unpacked {
  readonly files: UnpackedFile[];
  readonly losses: Loss[];
}

export interface UnpackOptions {
  /** Whether archives within it are opened too. */
  readonly nested: boolean;
  readonly maxBytes?: number;
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** What is wrong with the file that `work` reads, if anything is. */
function faultIn(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof RefusedError && !(error instanceof LimitError)) {
      return error.message;
    }
    throw error;
  }
}

class Unpacker {
  readonly #isNested: boolean;
  readonly #maxBytes: number;
  #bytesLeft: number;
  #entries = 0;

  constructor({ nested, maxBytes = MAX_UNPACKED_BYTES }: UnpackOptions) {
    this.#isNested = nested;
    this.#maxBytes = maxBytes;
    this.#bytesLeft = maxBytes;
  }

  /** `folder` goes before the path of each member. */
  open(kind: ArchiveKind, archive: UnpackedFile, folder: string, depth: number): Unpacked {
    const result: Unpacked = { files: [], losses: [] };
    const name = baseName(archive.path);
    const isSingle = SINGLE_FILE_KINDS.has(kind);
    const fault = faultIn(() => {
      const members = LISTERS[kind](archive.data, name);
      if (kind === "zip") {
        // Its directory tells before any work is done.
        this.#requireRoom([...members].reduce((sum, { size = 0 }) => sum + size, 0));
      }
      for (const member of members) {
        // A file that only takes the place of its packed form is no further entry.
        this.#count(isSingle ? 0 : 1);
        if (isSingle || !isLitter(member.path.replaceAll("../", ""))) {
          this.#take(member, folder + member.path, depth, result);
        }
      }
    });
    if (fault !== undefined) {
      const [path, subject] = depth === 1 ? ["", "The archive"] : [archive.path, name];
      result.losses.push({ path, message: `${subject} ${fault}.` });
    }
    return result;
  }

  get #limit(): string {
    return `the limit is ${this.#maxBytes / MEGABYTE} MB`;
  }

  #requireRoom(bytes: number): void {
    if (bytes > this.#bytesLeft) {
      const total = this.#maxBytes - this.#bytesLeft + bytes;
      throw new LimitError(`unpacks to ${Math.ceil(total / MEGABYTE)} MB, and ${this.#limit}`);
    }
  }

  #count(entries: number): void {
    this.#entries += entries;
    if (this.#entries > MAX_ARCHIVE_ENTRIES) {
      throw new LimitError(`has too many entries: the limit is ${MAX_ARCHIVE_ENTRIES}`);
    }
  }

  #take(member: Member, path: string, depth: number, result: Unpacked): void {
    const fault = faultIn(() => {
      const { files, losses } = this.#openFurther(this.#read(member, path), depth);
      result.files.push(...files);
      result.losses.push(...losses);
    });
    if (fault !== undefined) {
      result.losses.push({ path, message: `${baseName(path)} ${fault}.` });
    }
  }

  #read(member: Member, path: string): UnpackedFile {
    const { size = Infinity, isPeriod } = member;
    const output = new Output(Math.min(size, this.#bytesLeft));
    try {
      const doubt = member.unpackTo(output);
      if (size !== Infinity && output.length !== size) {
        fail(`is damaged: it has ${output.length} of its ${size} bytes`);
      }
      const warnings = doubt ? [`${baseName(path)} ${doubt}.`] : [];
      return { path, data: output.bytes.slice(), isPeriod, warnings };
    } catch (error) {
      if (error instanceof Overflow && size > output.limit) {
        throw new LimitError(`unpacks to too much: ${this.#limit}`);
      }
      throw error;
    } finally {
      this.#bytesLeft -= output.length;
    }
  }

  /** An inner archive that gives nothing is kept as it is, since it may only look like one. */
  #openFurther(file: UnpackedFile, depth: number): Unpacked {
    const name = baseName(file.path);
    const kind = this.#isNested ? archiveKindOf(name, file.data) : undefined;
    const keep = (...warnings: string[]): Unpacked => ({
      files: [{ ...file, warnings: [...file.warnings, ...warnings] }],
      losses: [],
    });
    if (kind === undefined) {
      return keep();
    }
    if (depth === MAX_NESTING) {
      return keep(`${name} was left packed: it lies within ${MAX_NESTING} archives.`);
    }
    const folder = SINGLE_FILE_KINDS.has(kind) ? file.path.slice(0, -name.length) : `${file.path}/`;
    const inner = this.open(kind, file, folder, depth + 1);
    if (inner.files.length === 0) {
      return keep(`${name} was left packed. ${inner.losses[0]?.message ?? "It holds no files."}`);
    }
    return inner;
  }
}

/**
 * Every sound file of an archive, and what could not be had. It is refused if it passes a limit,
 * or is so damaged that it gives nothing. A file that is no archive comes back as it is.
 */
export function unpack(name: string, data: Uint8Array, options: UnpackOptions): Unpacked {
  const file = { path: name, data, isPeriod: false, warnings: [] };
  const kind = givenArchiveKindOf(name, data);
  if (kind === undefined) {
    return { files: [file], losses: [] };
  }
  const unpacked = new Unpacker(options).open(kind, file, "", 1);
  const [loss] = unpacked.losses;
  if (loss && unpacked.files.length === 0) {
    throw new RefusedError("invalid", loss.message);
  }
  return unpacked;
}
