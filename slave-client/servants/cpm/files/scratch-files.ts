// Programs give their temporary files fixed names, so two users of one program would clash. Such a file
// has real blocks on the disk, but its entries stay in the board until it is given another name.
import { entriesOf } from "#disk-store/formats/cpm/directory";
import { Entry, UNUSED } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE } from "#disk-store/formats/cpm/geometry";
import { sameBytes } from "#disk-store/formats/volume";
import { ANY_FREE_PIECE, type Piece } from "#protocol";
import type { Carrier } from "../../../board/carrier.ts";

const SCRATCH_NAMES = [
  /\.\$.[$\d]$/, // X.$$$ for nearly everyone; X.$A$ for WordStar 4
  /\$\$.*\.(SUB|LIB)$/, // $$$.SUB; ED's X$$$$$$$.LIB
  /^(\$L\.OBJ|CREF\.TMP)$/, // HI-TECH C
];

const FREE_ENTRY = new Entry(new Uint8Array(ENTRY_SIZE).fill(UNUSED));

function keyOf(entry: Entry): string {
  return entry.keyIn(entry.user);
}

export function isScratchName({ fileName }: Entry): boolean {
  return SCRATCH_NAMES.some((pattern) => pattern.test(fileName));
}

/** Gives the same entries while saving. */
export function carryEntries(
  state: Carrier,
  name: string,
  entries: readonly Entry[] = [],
): readonly Entry[] {
  const contents = state.value(
    name,
    entries.map(({ bytes }) => bytes),
  );
  return state.isRestoring ? contents.map((bytes) => new Entry(bytes)) : entries;
}

/** A directory as one board sees it. It is never changed in place. */
export class Listing {
  /** The disk's entries, with the scratch files' in the last of its free ones. */
  readonly entries: readonly Entry[];
  readonly onDisk: readonly Entry[];
  readonly scratch: readonly Entry[];
  /** Which of `entries` are scratch files'. */
  readonly #scratchAt = new Map<number, Entry>();
  readonly #scratchKeys: ReadonlySet<string>;

  constructor(onDisk: readonly Entry[] = [], scratch: readonly Entry[] = []) {
    this.onDisk = onDisk;
    this.scratch = scratch;
    this.#scratchKeys = new Set(scratch.map(keyOf));
    const entries = onDisk.map((entry) =>
      scratch.length > 0 && entry.isFile && this.isScratch(keyOf(entry)) ? FREE_ENTRY : entry,
    );
    const free = [...onDisk.keys()].filter((index) => onDisk[index]?.user === UNUSED);
    for (const entry of scratch) {
      // Others may have filled the directory since.
      const index = free.pop() ?? entries.length;
      entries[index] = entry;
      this.#scratchAt.set(index, entry);
    }
    this.entries = entries;
  }

  isScratch(key: string): boolean {
    return this.#scratchKeys.has(key);
  }

  /** Whether a new entry of that file would stay in the board. */
  wouldBeScratch(entry: Entry): boolean {
    const key = keyOf(entry);
    const isOnDisk = (): boolean =>
      this.onDisk.some((other) => other.isFile && keyOf(other) === key);
    return this.isScratch(key) || (isScratchName(entry) && !isOnDisk());
  }

  /** Parts changes to `entries` into what the disk must take, and the scratch entries that are left. */
  divide(changes: readonly Piece[]): { pieces: Piece[]; scratch: Entry[] } {
    const scratchAt = new Map(this.#scratchAt);
    const pieces: Piece[] = [];
    for (const { index, bytes } of changes) {
      const entry = new Entry(bytes);
      const isOnDisk = !scratchAt.delete(index) && this.entries[index]?.user !== UNUSED;
      if (isOnDisk) {
        pieces.push({ index, bytes });
      } else if (entry.isFile && this.wouldBeScratch(entry)) {
        scratchAt.set(index, entry);
      } else if (entry.user !== UNUSED) {
        pieces.push({ index: ANY_FREE_PIECE, bytes });
      }
    }
    return { pieces, scratch: [...scratchAt.values()] };
  }

  /** How many of the disk's entries are not as they are in that directory. */
  differencesFrom(directory: Uint8Array): number {
    const others = entriesOf(directory);
    return this.onDisk.filter(
      ({ bytes }, index) => !sameBytes(bytes, others[index]?.bytes ?? bytes),
    ).length;
  }
}
