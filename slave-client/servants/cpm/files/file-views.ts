// A program reads a file as it was when the program opened it, whatever others do to it meanwhile. The
// master gives an erased file's blocks out last, and refuses to read one that has gone to another file.
import { At, type Entry } from "#disk-store/formats/cpm/entry";
import type { Geometry } from "#disk-store/formats/cpm/geometry";
import { sameBytes } from "#disk-store/formats/volume";
import type { Carrier, ObjectCarrier } from "../../../board/carrier.ts";
import type { SectorCache } from "./sector-cache.ts";

/** Programs seldom close what they read, so views last until a warm boot. The oldest give way. */
const MOST_VIEWS = 256;

function isSameExtent(first: Entry, second: Entry | undefined): boolean {
  return !!second && sameBytes(first.bytes.subarray(At.extent), second.bytes.subarray(At.extent));
}

export function entriesWithKey(entries: readonly Entry[], key: string): Entry[] {
  return entries.filter((entry) => entry.isFile && entry.keyIn(entry.user) === key);
}

export class FileView {
  readonly key: string;
  readonly entries: readonly Entry[];
  readonly blocks: ReadonlySet<number>;
  /** A version of the directory that had these entries. */
  version: number;
  /** This board has erased or renamed the file. */
  isGivenUp = false;
  /** For once the file has changed, when its blocks may mean something else to the drive's cache. */
  cache: SectorCache | undefined;
  #judged: { readonly entries: readonly Entry[]; readonly isCurrent: boolean };

  constructor(key: string, directory: readonly Entry[], geometry: Geometry, version: number) {
    this.key = key;
    this.entries = entriesWithKey(directory, key);
    this.blocks = new Set(this.entries.flatMap((entry) => entry.blocks(geometry)).filter(Boolean));
    this.version = version;
    this.#judged = { entries: directory, isCurrent: true };
  }

  /** Whether that directory has the file as it was, its attributes apart. */
  isCurrentIn(directory: readonly Entry[]): boolean {
    if (directory !== this.#judged.entries) {
      const now = entriesWithKey(directory, this.key);
      const isCurrent =
        now.length === this.entries.length &&
        now.every((entry, index) => isSameExtent(entry, this.entries[index]));
      this.#judged = { entries: directory, isCurrent };
    }
    return this.#judged.isCurrent;
  }
}

export class FileViews {
  /** Newest first. */
  #views: FileView[] = [];

  /** An older view of the file stays only if it differs, since another FCB may be reading it. */
  add(view: FileView, directory: readonly Entry[]): void {
    const others = this.#views.filter(
      (other) => other.key !== view.key || !other.isCurrentIn(directory),
    );
    this.#views = [view, ...others].slice(0, MOST_VIEWS);
  }

  /** The view that an FCB with that block came from, or with no block the latest. */
  find(key: string, block?: number): FileView | undefined {
    const view = this.#views.find(
      (each) => each.key === key && (block === undefined || each.blocks.has(block)),
    );
    return block === undefined && view?.isGivenUp ? undefined : view;
  }

  giveUp(key: string): void {
    this.#views.filter((view) => view.key === key).forEach((view) => (view.isGivenUp = true));
  }

  clear(): void {
    this.#views = [];
  }

  carry(state: Carrier, carryView: ObjectCarrier<FileView>): void {
    this.#views = state.objects("views", this.#views, carryView);
  }
}
