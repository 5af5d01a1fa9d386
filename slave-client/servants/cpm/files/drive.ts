// One CP/M disk: its directory, its free space and its records.
//
// The master may put a file on a segment at any moment. It keeps clear of every sector that this
// board has written or claimed since it stored its disk table. So a block is claimed before it is
// used, by a command that is guarded like every write to the directory, and fails if the master
// came first.
import { blocksOf, entriesOf } from "#disk-store/formats/cpm/directory";
import type { Entry } from "#disk-store/formats/cpm/entry";
import {
  ENTRY_SIZE,
  geometryOf,
  sectorsOfBlock,
  type Geometry,
} from "#disk-store/formats/cpm/geometry";
import {
  sameBytes,
  writeDirectory,
  type DirectoryImage,
  type Volume,
} from "#disk-store/formats/volume";
import { NO_DATA } from "#protocol";
import { started, together, type Task } from "#task";
import { Allocation } from "./allocation.ts";
import { SectorCache } from "./sector-cache.ts";

/** Claims that take a round trip of their own grow to this many blocks, as a program goes on writing. */
const MAX_BLOCKS_PER_CLAIM = 16;
/** A claim ahead of need leaves the rest of the free blocks to the master's transfers. */
const LARGEST_SHARE_CLAIMED = 1 / 4;

/** New contents for the directory, from the entry at `index` on. */
export interface Change {
  readonly index: number;
  readonly bytes: Uint8Array;
}

export interface DriveOptions {
  readonly geometry?: Geometry;
  /** Nobody else can write to it, so blocks need no claim. */
  readonly isPrivate?: boolean;
}

export class Drive {
  readonly geometry: Geometry;
  readonly allocation: Allocation;
  readonly cache: SectorCache;
  /** Someone else is the writer, or the disk is protected. */
  isReadOnly = false;
  /** As last read or written. They are changed only through `update`. */
  entries: readonly Entry[] = [];

  readonly #volume: Volume;
  readonly #isPrivate: boolean;
  readonly #claimed = new Set<number>();
  #image: DirectoryImage | undefined;

  constructor(volume: Volume, { geometry = geometryOf(volume), isPrivate }: DriveOptions = {}) {
    this.#volume = volume;
    this.#isPrivate = isPrivate ?? false;
    this.geometry = geometry;
    this.allocation = new Allocation(geometry);
    this.cache = new SectorCache(volume);
  }

  /** Whether `settle` has anything to do. */
  get isUnsettled(): boolean {
    return this.cache.hasChanges || (this.isReadOnly && this.cache.hasCopies);
  }

  /** For a pause: what was written becomes durable, and a reader will see what is written next. */
  *settle(): Task<void> {
    if (this.isReadOnly) {
      this.cache.forgetWhatWasRead();
    }
    yield* this.cache.flush();
  }

  /** The disk table has been stored again, and the directory is at `version`. */
  restart(version: number | undefined): void {
    this.#claimed.clear();
    this.cache.dropChanges();
    this.cache.forgetWhatWasRead();
    if (this.#image?.version !== version) {
      this.#image = undefined;
      this.allocation.follow([]);
    }
  }

  /** Reads the directory, unless it has been read. */
  *logIn(): Task<DirectoryImage> {
    return this.#image ?? (yield* this.refresh());
  }

  /** Makes sure of the directory, at the cost of a round trip. */
  *refresh(): Task<DirectoryImage> {
    const image = yield* this.#volume.readDirectory(this.#image);
    // A writer can change records without changing the directory.
    if (image !== this.#image || this.isReadOnly) {
      this.cache.forgetWhatWasRead();
    }
    if (image !== this.#image) {
      const blocks = this.#adopt(image);
      if (this.isReadOnly) {
        this.allocation.follow(blocks);
      } else {
        this.allocation.merge(blocks);
      }
    }
    return image;
  }

  /**
   * Writes what `plan` makes of `entries`. It is asked again if someone else came first.
   * For a new entry, `willGrow` claims the blocks that it can hold in the same round trip.
   */
  *update(plan: () => readonly Change[], { willGrow = false } = {}): Task<readonly Change[]> {
    for (let image = yield* this.logIn(); ; image = yield* this.refresh()) {
      const changes = plan();
      if (changes.length === 0) {
        return changes;
      }
      const directory = image.bytes.slice();
      changes.forEach(({ index, bytes }) => directory.set(bytes, index * ENTRY_SIZE));
      // Records go first, so that no entry ever names a block that does not hold them yet.
      yield* this.cache.flush();
      // The claims go first, while the version is still the one that they name.
      const claiming = started(this.#claim(willGrow ? this.#blocksAhead() : [], image.version));
      const written = yield* writeDirectory(this.#volume, image, directory);
      yield* claiming;
      if (written) {
        this.allocation.follow(this.#adopt(written));
        return changes;
      }
    }
  }

  isChangedBy({ index, bytes }: Change): boolean {
    return !sameBytes(bytes, this.entries[index]?.bytes ?? NO_DATA);
  }

  /** A block of zeros for the file; undefined if the disk is full. */
  *allocate(file: string): Task<number | undefined> {
    for (let image = yield* this.logIn(); ; image = yield* this.refresh()) {
      const [block] = this.allocation.freeBlocks();
      if (block === undefined) {
        return undefined;
      }
      const isOurs = this.#isPrivate || this.#claimed.has(block);
      if (isOurs || (yield* this.#claim(this.#nextUnclaimed(), image.version))) {
        yield* this.cache.fillWithZeros(sectorsOfBlock(this.geometry, block));
        this.allocation.hold(block, file);
        return block;
      }
    }
  }

  #nextUnclaimed(): number[] {
    return [...this.allocation.freeBlocks()]
      .filter((block) => !this.#claimed.has(block))
      .slice(0, Math.min(this.#claimed.size + 1, MAX_BLOCKS_PER_CLAIM));
  }

  #blocksAhead(): number[] {
    const free = this.#isPrivate ? [] : [...this.allocation.freeBlocks()];
    const count = Math.min(this.geometry.blocksPerEntry, free.length * LARGEST_SHARE_CLAIMED);
    return free.slice(0, count).filter((block) => !this.#claimed.has(block));
  }

  *#claim(blocks: readonly number[], version: number): Task<boolean> {
    const versions = yield* together(
      blocks.map((block) =>
        this.#volume.writeGuarded(block * this.geometry.sectorsPerBlock, NO_DATA, version),
      ),
    );
    const isClaimed = !versions.includes(undefined);
    if (isClaimed) {
      blocks.forEach((block) => this.#claimed.add(block));
    }
    return isClaimed;
  }

  /** Returns the blocks that the directory lists. */
  #adopt(image: DirectoryImage): number[] {
    this.#image = image;
    this.entries = entriesOf(image.bytes).slice(0, this.geometry.entries);
    return blocksOf(this.geometry, this.entries);
  }
}
