// What the master remembers of a shared segment's directory, for as long as it runs. It lets a slave
// catch up in one frame, and tells a reader whose file has gone from one whose file is still there.
import type { FileMap } from "#disk-store/formats/file-map";
import type { Segment } from "#disk-store/formats/segment-file";
import { sectorOf } from "#disk-store/formats/volume";
import { PIECE_SIZE, SECTOR_SIZE, type Piece } from "#protocol";
import type { Disks } from "../../disks/disks.ts";
import { isLater } from "../../disks/write-stamps.ts";
import { differenceBetween, DirectoryState, unitsFreedFrom } from "./directory-state.ts";

/** A slave that is further behind reads the whole directory again. */
const MOST_STEPS = 256;

export interface Changes {
  readonly pieces: readonly number[];
  readonly keys: readonly string[];
}

interface Step extends Changes {
  readonly from: number;
  /** What its pieces held before. */
  readonly undoing: readonly Piece[];
}

export class DirectoryHistory {
  /** Freed units that a reader may still need, oldest first. They are given out last. */
  readonly cooling = new Set<number>();

  readonly #disks: Disks;
  readonly #segment: Segment;
  readonly #mapFiles: (directory: Uint8Array) => FileMap;
  readonly #firstVersion: number;
  readonly #steps: Step[] = [];
  /** For each unit, the version in which a file last gave it up. */
  readonly #freedAt = new Map<number, number>();
  #version: number;
  #state: DirectoryState;

  /** Throws `DiskError` if the directory cannot be read, as do the getters. */
  constructor(disks: Disks, segment: Segment, mapFiles: (directory: Uint8Array) => FileMap) {
    this.#disks = disks;
    this.#segment = segment;
    this.#mapFiles = mapFiles;
    this.#version = disks.directoryVersion(segment);
    this.#firstVersion = this.#version;
    this.#state = this.#read();
  }

  get version(): number {
    this.catchUp();
    return this.#version;
  }

  get state(): DirectoryState {
    this.catchUp();
    return this.#state;
  }

  stateOf(directory: Uint8Array): DirectoryState {
    return new DirectoryState(directory, this.#mapFiles(directory));
  }

  /** Call after each change, or a file that goes and comes back between two calls is missed. */
  catchUp({ mayHaveReaders = true } = {}): void {
    const version = this.#disks.directoryVersion(this.#segment);
    if (version === this.#version) {
      return;
    }
    const state = this.#read();
    const { pieces, keys, before } = differenceBetween(this.#state, state);
    for (const unit of before.flatMap((file) => unitsFreedFrom(file, state))) {
      this.#freedAt.set(unit, version);
      this.cooling.delete(unit);
      if (mayHaveReaders) {
        this.cooling.add(unit);
      }
    }
    const undoing = pieces.map((index) => ({ index, bytes: this.#state.piece(index).slice() }));
    if (this.#steps.push({ from: this.#version, undoing, pieces, keys: [...keys] }) > MOST_STEPS) {
      this.#steps.shift();
    }
    this.#version = version;
    this.#state = state;
  }

  /** The whole segment has been written anew, so even a unit that is listed as before is another's. */
  freeEverything(): void {
    const { state, version } = this;
    state.map.units.forEach((unit) => this.#freedAt.set(unit, version));
  }

  /** Undefined if that is too long ago. */
  changesSince(version: number): Changes | undefined {
    if (version === this.version) {
      return { pieces: [], keys: [] };
    }
    const first = this.#steps.findIndex(({ from }) => from === version);
    const steps = this.#steps.slice(first);
    return first < 0
      ? undefined
      : {
          pieces: [...new Set(steps.flatMap(({ pieces }) => pieces))],
          keys: steps.flatMap(({ keys }) => keys),
        };
  }

  /** A sector of the directory as it was. Undefined if that is too long ago. */
  sectorAsOf(sector: number, version: number): Uint8Array | undefined {
    const bytes = sectorOf(this.state.bytes, sector).slice();
    const first = this.#steps.findIndex(({ from }) => from === version);
    if (first < 0) {
      return version === this.#version ? bytes : undefined;
    }
    for (const piece of this.#steps
      .slice(first)
      .reverse()
      .flatMap(({ undoing }) => undoing)) {
      const offset = piece.index * PIECE_SIZE - sector * SECTOR_SIZE;
      if (offset >= 0 && offset < SECTOR_SIZE) {
        bytes.set(piece.bytes, offset);
      }
    }
    return bytes;
  }

  remembers(version: number): boolean {
    return !isLater(this.#firstVersion, version);
  }

  isFreedSince(unit: number, version: number): boolean {
    this.catchUp();
    return isLater(this.#freedAt.get(unit) ?? version, version);
  }

  #read(): DirectoryState {
    const { drive, offset, directorySectors } = this.#segment;
    const bytes = new Uint8Array(directorySectors * SECTOR_SIZE);
    for (let index = 0; index < directorySectors; index++) {
      sectorOf(bytes, index).set(this.#disks.store.drives.peek(drive, offset + index));
    }
    return this.stateOf(bytes);
  }
}
