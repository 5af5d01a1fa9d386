// A disk's sectors and its directory, shared safely with the master's transfers: every write to the
// directory is guarded, and is planned again if someone else came first. A board reaches a segment
// through `SharedMedium`, which goes by leases instead.
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { StateCarrier } from "../state-carrier.ts";
import { sameBytes, sectorOf, type DirectoryImage, type Volume } from "../volume.ts";
import { patched, slotsToUse, type Patch } from "./allocation.ts";
import { Directory, type FileEntry } from "./directory.ts";
import { DosCode, DosError, transferring } from "./errors.ts";
import type { Label } from "./gat.ts";
import { DOS_SECTOR_SIZE, numbersFrom, placeOf, TABLE_SECTORS, type Geometry } from "./geometry.ts";
import { inPlaceOfBlank, newBootSector } from "./new-disk.ts";
import { dosSectorOf, SectorBuffers } from "./sector-buffers.ts";

export interface Plan {
  /** Written in this order. A plan must bear being made again after only some of them. */
  readonly patches: readonly Patch[];
  /** For granules that are still free: written before the patches. */
  readonly data?: { readonly sectors: readonly number[]; readonly bytes: Uint8Array };
  /** A program's own write, which leaves the GAT and the HIT as they are. */
  readonly isRaw?: boolean;
}

/** The granules that a change will give to a file. */
export interface Need {
  /** Which it would take if it had the disk to itself. Throws if the disk is full. */
  choose(directory: Directory): number[];
  /** How many of those will do. By default, only all. */
  readonly fewest?: number;
  /** No others will do, and it gets those of them that are free. */
  readonly isExact?: boolean;
}

export interface Room {
  /** The free ones, the best first. */
  readonly slots: readonly number[];
  readonly granules: readonly number[];
}

export type Planner = (directory: Directory, room: Room) => Plan;

export interface ChangeOptions {
  /** The first of two messages, if the directory cannot be written. */
  readonly tableCode?: number;
  readonly need?: Need;
}

/** Whether a file that someone else has touched is still the one that was opened. */
function isSameFile(before: FileEntry, after: FileEntry | undefined): boolean {
  return after?.name === before.name && after.granules[0] === before.granules[0];
}

export class Medium {
  readonly geometry: Geometry;
  readonly cache: SectorBuffers;
  isWriteProtected = false;

  readonly #volume: Volume;
  readonly #blankLabel: Label;
  readonly #generations = new Map<number, number>();
  readonly #resizings = new Map<number, number>();
  #image: DirectoryImage | undefined;
  #directory: Directory | undefined;
  #isBlank = false;

  constructor(volume: Volume, geometry: Geometry, blankLabel: Label) {
    this.#volume = volume;
    this.geometry = geometry;
    this.#blankLabel = blankLabel;
    this.cache = new SectorBuffers(volume);
  }

  /** As last read or written. */
  get known(): Directory | undefined {
    return this.#directory;
  }

  /** Counts the files that have left a slot, so that an open file knows when it is gone. */
  generationOf(slot: number): number {
    return this.#generations.get(slot) ?? 0;
  }

  retire(slot: number): void {
    this.#generations.set(slot, this.generationOf(slot) + 1);
  }

  /** Counts the times that someone else has moved the end of the file in a slot. */
  resizingsOf(slot: number): number {
    return this.#resizings.get(slot) ?? 0;
  }

  /** Makes this the file's one writer. Says whether anyone else could have written it until now. */
  *claim(_file: FileEntry): Task<boolean> {
    return false;
  }

  /** Lets others write the file in that slot, or with none named every file. */
  release(_slot?: number): void {}

  /** Tells the user why a call fails, where its code cannot. */
  tell(_text: string): void {}

  flush(): Task<void> {
    return this.cache.flush();
  }

  /** For work that finds sectors in the directory and reads them. */
  reading<Result>(work: () => Task<Result>): Task<Result> {
    return work();
  }

  *directory(): Task<Directory> {
    return this.#directory ?? (yield* this.refresh());
  }

  *refresh(): Task<Directory> {
    const reading = this.#volume.readDirectory(this.#image);
    const image = yield* transferring("read", reading, DosCode.directoryRead);
    // Another board can change a file's sectors without changing the directory.
    this.cache.forgetCopies();
    if (this.#directory && image === this.#image) {
      return this.#directory;
    }
    return this.follow(this.#directory, image);
  }

  /** `tableCode` is the first of two messages, for a write to the directory. */
  checkWritable(tableCode?: number): void {
    if (this.isWriteProtected) {
      throw tableCode === undefined
        ? new DosError(DosCode.writeProtected)
        : new DosError(tableCode, DosCode.writeProtected);
    }
  }

  /** Sectors are counted from cylinder 0. */
  holds(sector: number): boolean {
    const place = placeOf(this.geometry, sector);
    return this.#isInDirectory(place) || this.cache.holds(place);
  }

  *read(sectors: readonly number[]): Task<Uint8Array> {
    const directory = yield* this.directory();
    const places = this.placesOf(sectors, DosCode.recordNotFoundOnRead);
    const bytes = yield* this.cache.read(places);
    places.forEach((place, index) => {
      if (this.#isInDirectory(place)) {
        dosSectorOf(bytes, index).set(dosSectorOf(directory.bytes, place));
      } else if (this.#isBlank && sectors[index] === 0) {
        dosSectorOf(bytes, index).set(newBootSector(this.geometry));
      }
    });
    return bytes;
  }

  /** For the file in a slot. Data is held back until `flush` or the next change to the directory. */
  *write(sectors: readonly number[], data: Uint8Array, _slot: number): Task<void> {
    this.checkWritable();
    const places = this.placesOf(sectors, DosCode.recordNotFoundOnWrite);
    yield* this.directory();
    if (this.#isBlank || places.some((place) => this.#isInDirectory(place))) {
      return yield* this.writeRaw(sectors, data);
    }
    this.cache.write(places, data);
    if (this.cache.isDueForFlush) {
      yield* this.flush();
    }
  }

  /** Sectors of any file or of none. Durable on return. */
  *writeRaw(sectors: readonly number[], data: Uint8Array): Task<void> {
    this.checkWritable();
    for (const [index, place] of this.placesOf(sectors, DosCode.recordNotFoundOnWrite).entries()) {
      const bytes = dosSectorOf(data, index);
      if (this.#isInDirectory(place)) {
        const patches = [{ offset: place * DOS_SECTOR_SIZE, bytes }];
        yield* this.change(() => ({ patches, isRaw: true }));
        continue;
      }
      yield* this.directory();
      if (this.#isBlank) {
        yield* this.change(() => ({ patches: [], isRaw: true }));
      }
      yield* this.writeLoose(sectors[index] ?? 0, bytes);
    }
  }

  /** Carries out what `plan` makes of the directory, after all data is durable. */
  *change(
    plan: Planner,
    { tableCode = DosCode.directoryWrite, need }: ChangeOptions = {},
  ): Task<Directory> {
    this.checkWritable(tableCode);
    yield* this.flush();
    for (let directory = yield* this.directory(); ; directory = yield* this.refresh()) {
      const planned = yield* this.unlessStale(directory, () =>
        plan(directory, { slots: slotsToUse(directory), granules: need?.choose(directory) ?? [] }),
      );
      if (planned && (yield* this.carryOut(planned, directory, tableCode))) {
        return yield* this.directory();
      }
    }
  }

  carry(state: StateCarrier): void {
    this.isWriteProtected = state.value("isWriteProtected", this.isWriteProtected);
    state.contents("generations", this.#generations);
    state.contents("resizings", this.#resizings);
    const image = state.value("image", this.#image);
    if (state.isRestoring && image) {
      this.#adopt(image);
    }
    this.cache.carry(state);
  }

  protected get image(): DirectoryImage | undefined {
    return this.#image;
  }

  protected get isBlank(): boolean {
    return this.#isBlank;
  }

  /** Takes up the image, and notes what others have done to the files that were `expected`. */
  protected follow(expected: Directory | undefined, image: DirectoryImage): Directory {
    const directory = this.#adopt(image);
    for (const before of expected?.files ?? []) {
      const after = directory.fileAt(before.slot);
      if (!isSameFile(before, after)) {
        this.retire(before.slot);
      } else if (after?.size !== before.size || after.granules.length < before.granules.length) {
        this.#resizings.set(before.slot, this.resizingsOf(before.slot) + 1);
      }
    }
    return directory;
  }

  /** Undefined if a refusal rests on a directory that is out of date. */
  protected *unlessStale<Result>(
    directory: Directory,
    decide: () => Result,
  ): Task<Result | undefined> {
    try {
      return decide();
    } catch (error) {
      if (error instanceof DosError && (yield* this.refresh()) !== directory) {
        return undefined;
      }
      throw error;
    }
  }

  /** A sector outside the directory, whoever has it. */
  protected *writeLoose(sector: number, bytes: Uint8Array): Task<void> {
    this.cache.write([placeOf(this.geometry, sector)], bytes);
    yield* this.flush();
  }

  /** False if someone else came first. */
  protected *carryOut(plan: Plan, directory: Directory, tableCode: number): Task<boolean> {
    const { patches, data, isRaw } = plan;
    const isWritten =
      (yield* this.#writeIfBlank(directory)) &&
      (!data || (yield* this.#writeData(data.sectors, data.bytes))) &&
      (yield* this.#writePatches(patches, tableCode));
    // Where there was nothing to write, no guard has shown that the directory is current.
    const isDone =
      isWritten && (this.#directory !== directory || (yield* this.refresh()) === directory);
    if (isDone && !isRaw) {
      yield* this.#tidy();
    }
    return isDone;
  }

  *#tidy(): Task<void> {
    let directory = yield* this.directory();
    while (!(yield* this.#writePatches(this.patchesFor(directory.tidied()), DosCode.gatWrite))) {
      directory = yield* this.refresh();
    }
  }

  /** A patch for each sector of a whole directory, with the GAT and the HIT last. */
  patchesFor(bytes: Uint8Array): Patch[] {
    return numbersFrom(0, TABLE_SECTORS + this.geometry.recordSectors)
      .map((sector) => ({ offset: sector * DOS_SECTOR_SIZE, bytes: dosSectorOf(bytes, sector) }))
      .reverse();
  }

  /** A blank directory is one byte throughout, and gets its true bytes with the first change. */
  *#writeIfBlank(directory: Directory): Task<boolean> {
    return (
      !this.#isBlank ||
      ((yield* this.#writeData([0], newBootSector(this.geometry))) &&
        (yield* this.#writePatches(this.patchesFor(directory.bytes), DosCode.directoryWrite)))
    );
  }

  *#writeData(sectors: readonly number[], bytes: Uint8Array): Task<boolean> {
    const places = this.placesOf(sectors, DosCode.recordNotFoundOnWrite);
    return yield* this.cache.writeGuarded(places, bytes, this.#image?.version ?? 0);
  }

  /** Neighbours that share a sector of the volume are written together. */
  *#writePatches(patches: readonly Patch[], tableCode: number): Task<boolean> {
    const addressOf = (patch: Patch): number => Math.floor(patch.offset / SECTOR_SIZE);
    let gathered: Patch[] = [];
    for (const [index, patch] of patches.entries()) {
      const next = patches[index + 1];
      gathered.push(patch);
      if (!next || addressOf(next) !== addressOf(patch)) {
        if (!(yield* this.#writeSector(addressOf(patch), gathered, tableCode))) {
          return false;
        }
        gathered = [];
      }
    }
    return true;
  }

  *#writeSector(address: number, patches: readonly Patch[], tableCode: number): Task<boolean> {
    const image = this.#image;
    if (!image) {
      return false;
    }
    const bytes = patched(image.bytes, patches);
    const sector = sectorOf(bytes, address);
    if (sameBytes(sector, sectorOf(image.bytes, address))) {
      return true;
    }
    const writing = this.#volume.writeGuarded(address, sector, image.version);
    const version = yield* transferring("write", writing, tableCode);
    if (version !== undefined) {
      this.#adopt({ version, bytes });
    }
    return version !== undefined;
  }

  #adopt(image: DirectoryImage): Directory {
    const fresh = inPlaceOfBlank(image.bytes, this.geometry, this.#blankLabel);
    this.#isBlank = fresh !== undefined;
    this.#image = image;
    this.#directory = new Directory(fresh ?? image.bytes, this.geometry);
    return this.#directory;
  }

  #isInDirectory(place: number): boolean {
    return place < TABLE_SECTORS + this.geometry.recordSectors;
  }

  protected placesOf(sectors: readonly number[], errorCode: number): number[] {
    const end = this.geometry.granules * this.geometry.sectorsPerGranule;
    if (sectors.some((sector) => sector < 0 || sector >= end)) {
      throw new DosError(errorCode);
    }
    return sectors.map((sector) => placeOf(this.geometry, sector));
  }
}
