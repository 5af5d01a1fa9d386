// Judges a sharer's change to a directory by what it would do to the files.
import { DiskError } from "#disk-store/formats/errors";
import type { MappedFile } from "#disk-store/formats/file-map";
import type { FileMode } from "#disk-store/formats/leased-volume";
import { ANY_FREE_PIECE, DiskCode, PIECE_SIZE, type Piece } from "#protocol";
import { differenceBetween, type Difference, type DirectoryState } from "./directory-state.ts";
import type { Tenancy } from "./tenancy.ts";

/** The directory with those pieces in it. A new entry may take the place of one that goes. */
export function withPieces(state: DirectoryState, pieces: readonly Piece[]): Uint8Array {
  const directory = state.bytes.slice();
  const named = new Set(pieces.map(({ index }) => index));
  const free = state.map.freePieces.filter((index) => !named.has(index));
  for (const piece of pieces) {
    const index = piece.index === ANY_FREE_PIECE ? free.shift() : piece.index;
    if (index === undefined) {
      throw new DiskError(DiskCode.directoryFull);
    }
    if ((index + 1) * PIECE_SIZE > directory.length) {
      throw new DiskError(DiskCode.fileError);
    }
    directory.set(piece.bytes, index * PIECE_SIZE);
  }
  return directory;
}

export class DirectoryChange {
  readonly #tenancy: Tenancy;
  readonly #now: DirectoryState;
  readonly #then: DirectoryState;
  readonly #difference: Difference;

  constructor(tenancy: Tenancy, directory: Uint8Array) {
    this.#tenancy = tenancy;
    this.#now = tenancy.history.state;
    this.#then = tenancy.history.stateOf(directory);
    this.#difference = differenceBetween(this.#now, this.#then);
  }

  get outcome(): DirectoryState {
    return this.#then;
  }

  /** Refuses if any of its pieces or files has changed since the version that it was planned on. */
  checkPlannedOn(version: number, named: readonly Piece[]): void {
    const since = this.#tenancy.history.changesSince(version);
    const isOvertaken =
      !since ||
      named.some(({ index }) => since.pieces.includes(index)) ||
      since.keys.some((key) => this.#difference.keys.has(key));
    if (isOvertaken) {
      throw new DiskError(DiskCode.directoryChanged);
    }
  }

  /** With `takesFreeUnits`, a file may list free room that was never granted, as MULTIDOS's do. */
  check({ takesFreeUnits }: { takesFreeUnits: boolean }): void {
    const tenancy = this.#tenancy;
    const { keys, before, after } = this.#difference;
    for (const key of keys) {
      tenancy.checkFile(key, this.#modeFor(key));
      if (tenancy.own.lostFiles.has(key)) {
        throw new DiskError(DiskCode.notLeased);
      }
    }
    const mayBeListed = new Set([...before.flatMap(({ units }) => units), ...tenancy.own.units]);
    for (const unit of after.flatMap((file) => this.#unitsGainedBy(file))) {
      const isFree = takesFreeUnits && tenancy.isAvailable(unit);
      if (!(mayBeListed.has(unit) || isFree) || this.#listingsOf(unit) > 1) {
        throw new DiskError(DiskCode.notLeased);
      }
    }
    // A file that was faulty before can still be renamed, or erased an entry at a time.
    if (after.some(({ isFaulty }) => isFaulty) && !before.some(({ isFaulty }) => isFaulty)) {
      throw new DiskError(DiskCode.fileError);
    }
  }

  /** Brings the leases into line with the changed directory. */
  settleLeases(): void {
    const tenancy = this.#tenancy;
    const { keys, after } = this.#difference;
    for (const key of keys) {
      tenancy.displaceFrom(key, this.#modeFor(key));
      if (!this.#then.map.files.has(key)) {
        tenancy.own.removeFile(key);
      }
    }
    for (const unit of after.flatMap((file) => this.#unitsGainedBy(file))) {
      tenancy.own.removeUnit(unit);
      tenancy.others.forEach(({ holding }) => holding.loseUnit(unit));
    }
  }

  /** Those who share a file may each add to it, and none may take from it. */
  #modeFor(key: string): FileMode {
    const kept = this.#then.map.files.get(key);
    const units = this.#now.map.files.get(key)?.units ?? [];
    const onlyGrows =
      kept !== undefined && units.every((unit) => this.#then.ownerOf(unit) === kept);
    return onlyGrows && this.#tenancy.own.files.get(key) === "share" ? "share" : "write";
  }

  /** A file that is renamed is the same file, and gains nothing. */
  #unitsGainedBy(file: MappedFile): number[] {
    const had = this.#difference.before
      .filter(({ pieces }) => pieces.some((index) => file.pieces.includes(index)))
      .flatMap(({ units }) => units);
    const known = new Set(had);
    return file.units.filter((unit) => !known.has(unit));
  }

  #listingsOf(unit: number): number {
    return this.#difference.after.filter(({ units }) => units.includes(unit)).length;
  }
}
