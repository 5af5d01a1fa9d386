// One TRS-80 disk on a volume. Every failure is a `DosError`. Passwords are the caller's to check.
import type { Task } from "#task";
import type { StateCarrier } from "../state-carrier.ts";
import { padToSectors, type Volume } from "../volume.ts";
import {
  chainPatches,
  chooseGranules,
  newRecord,
  patchOf,
  sectorsOfFile,
  type Patch,
} from "./allocation.ts";
import { isStructural, type Directory, type FileEntry } from "./directory.ts";
import { DiskFile } from "./disk-file.ts";
import { DosCode, DosError, isDosError } from "./errors.ts";
import { PLAIN_LABEL, writeLabel, type Label } from "./gat.ts";
import {
  DOS_SECTOR_SIZE,
  geometryOf,
  granulesFor,
  numbersFrom,
  sectorsPerCylinder,
  volumeSectorsOf,
  type Geometry,
} from "./geometry.ts";
import { Medium, type Need } from "./medium.ts";
import { newBootSector, newDirectory } from "./new-disk.ts";
import {
  DirectoryRecord,
  Flag,
  MAX_FILE_BYTES,
  PLAIN_ATTRIBUTES,
  type Attributes,
} from "./record.ts";
import { SharedMedium, type Sharing } from "./shared-medium.ts";

export interface DiskOptions {
  /** By default, a segment's. */
  readonly geometry?: Geometry;
  /** For a volume whose directory is still blank. */
  readonly label?: Partial<Label>;
  /** For a volume that other boards write as well. */
  readonly sharing?: Sharing;
}

export type RestoreOutcome = "restored" | "missing" | "exists" | "reassigned";

const NO_SECTOR = -1;

function killedFile(directory: Directory, name: string): FileEntry | undefined {
  return directory.killedFiles.find((killed) => killed.name === name);
}

function outcomeOfRestoring(
  directory: Directory,
  name: string,
  free: readonly number[],
): RestoreOutcome {
  const file = killedFile(directory, name);
  if (directory.find(name)) {
    return "exists";
  }
  if (!file) {
    return "missing";
  }
  const granules = new Set(free);
  const slots = new Set(directory.freeSlots());
  const isIntact =
    !file.isBroken &&
    file.granules.every((granule) => granules.has(granule)) &&
    file.extendedSlots.every((slot) => slots.has(slot));
  return isIntact ? "restored" : "reassigned";
}

function requireFile(directory: Directory, name: string): FileEntry {
  const file = directory.find(name);
  if (!file) {
    throw new DosError(DosCode.fileNotFound);
  }
  return file;
}

function requireOrdinary(directory: Directory, name: string): FileEntry {
  const file = requireFile(directory, name);
  if (isStructural(file)) {
    throw new DosError(DosCode.protectedFile);
  }
  return file;
}

function edited(
  directory: Directory,
  slot: number,
  edit: (record: DirectoryRecord) => void,
): Patch {
  const record = directory.record(slot);
  edit(record);
  return patchOf(slot, record);
}

export class Disk {
  readonly geometry: Geometry;
  readonly #medium: Medium;

  constructor(volume: Volume, { geometry = geometryOf(volume), label, sharing }: DiskOptions = {}) {
    const blankLabel = { ...PLAIN_LABEL, ...label };
    this.geometry = geometry;
    this.#medium = sharing
      ? new SharedMedium(sharing, geometry, blankLabel)
      : new Medium(volume, geometry, blankLabel);
  }

  get isWriteProtected(): boolean {
    return this.#medium.isWriteProtected;
  }

  set isWriteProtected(isProtected: boolean) {
    this.#medium.isWriteProtected = isProtected;
  }

  /** Whether data is being held back for `flush`. */
  get hasChanges(): boolean {
    return this.#medium.cache.hasChanges;
  }

  flush(): Task<void> {
    return this.#medium.flush();
  }

  /** Lets others write the files that were left open, unless data is still held back for them. */
  releaseFiles(): void {
    this.#medium.release();
  }

  /** The label, the files, the killed files and the free space, at the cost of a round trip. */
  refresh(): Task<Directory> {
    return this.#medium.refresh();
  }

  /** The same as last seen. Everything below goes by it, and a change finds out if it is stale. */
  directory(): Task<Directory> {
    return this.#medium.directory();
  }

  /** A run may go on into the following cylinders. */
  readSectors(cylinder: number, sector: number, count = 1): Task<Uint8Array> {
    return this.#medium.reading(() =>
      this.#medium.read(this.#sectorsFrom(cylinder, sector, count)),
    );
  }

  /** Durable on return. */
  *writeSectors(cylinder: number, sector: number, data: Uint8Array): Task<void> {
    const sectors = this.#sectorsFrom(cylinder, sector, data.length / DOS_SECTOR_SIZE);
    yield* this.#medium.writeRaw(sectors, data);
  }

  /** Changes only these bytes of the directory, and leaves the GAT and the HIT alone. */
  *patchDirectory(patches: readonly Patch[]): Task<void> {
    yield* this.#medium.change(() => ({ patches, isRaw: true }));
  }

  /** Makes the GAT and the HIT agree with the records, as every change to a file does. */
  *fixDirectory(): Task<void> {
    yield* this.#medium.change(() => ({ patches: [] }), { tableCode: DosCode.gatWrite });
  }

  *setLabel(changes: Partial<Label>): Task<void> {
    yield* this.#medium.change(
      ({ gat, label }) => {
        const bytes = new Uint8Array(gat);
        writeLabel(bytes, { ...label, ...changes });
        return { patches: [{ offset: 0, bytes }] };
      },
      { tableCode: DosCode.gatWrite },
    );
  }

  /** Leaves an empty directory. */
  *format(label: Partial<Label> = {}): Task<void> {
    this.#medium.checkWritable();
    this.#medium.cache.dropChanges();
    const bytes = newDirectory(this.geometry, { ...PLAIN_LABEL, ...label });
    const { slots } = yield* this.#medium.change(() => ({
      patches: this.#medium.patchesFor(bytes),
      data: { sectors: [0], bytes: newBootSector(this.geometry) },
    }));
    slots.forEach((slot) => this.#medium.retire(slot));
  }

  *open(name: string): Task<DiskFile> {
    return this.openEntry(requireFile(yield* this.directory(), name));
  }

  /** The entry is one of the directory as last seen. */
  openEntry(entry: FileEntry): DiskFile {
    return new DiskFile(this.#medium, entry);
  }

  /** Opens the file, after entering it as an empty one if it is not there. */
  *create(name: string, attributes: Partial<Attributes> = {}): Task<DiskFile> {
    yield* this.#medium.change((directory, { slots }) => {
      if (directory.find(name)) {
        return { patches: [] };
      }
      const record = newRecord(name, { ...PLAIN_ATTRIBUTES, ...attributes }, 0);
      return { patches: chainPatches(this.geometry, record, [], slots) };
    });
    return yield* this.open(name);
  }

  *readFile(name: string): Task<Uint8Array> {
    return yield* (yield* this.open(name)).read();
  }

  /**
   * A file of that name keeps its other attributes, and stays whole until the new one is there.
   * Only if there is no room for both is it written over. With `busySectors` of the volume to keep
   * clear of, it never is. A refusal changes nothing.
   */
  *writeFile(
    name: string,
    data: Uint8Array,
    attributes: Partial<Attributes> = {},
    busySectors?: ReadonlySet<number>,
  ): Task<FileEntry> {
    try {
      const entry = yield* this.#writeBeside(name, data, attributes, busySectors);
      this.#medium.retire(entry.slot);
      return entry;
    } catch (error) {
      const isCrowded = isDosError(error, DosCode.diskFull, DosCode.cannotExtend);
      if (!isCrowded || busySectors || !(yield* this.directory()).find(name)) {
        throw error;
      }
    }
    const file = yield* this.open(name);
    yield* file.claim({ asItIsNow: true });
    yield* file.extend(data.length);
    file.truncate(0);
    yield* file.write(0, data);
    yield* file.close(attributes, { always: true });
    return file.entry;
  }

  /** The record stays for `restore`, in place of any older one of that name. */
  *kill(name: string): Task<void> {
    let slot = 0;
    yield* this.#medium.change((directory) => {
      slot = requireOrdinary(directory, name).slot;
      const older = directory.killedFiles.filter((file) => file.name === name);
      const erasures = older.map((file) => patchOf(file.slot, new DirectoryRecord()));
      const killing = edited(directory, slot, (record) => record.setFlag(Flag.active, false));
      return { patches: [...erasures, killing] };
    });
    this.#medium.retire(slot);
  }

  *restore(name: string): Task<RestoreOutcome> {
    let outcome: RestoreOutcome = "missing";
    yield* this.refresh();
    const need: Need = {
      choose(directory) {
        const had = new Set(killedFile(directory, name)?.granules);
        return directory.freeGranules().filter((granule) => had.has(granule));
      },
      isExact: true,
    };
    yield* this.#medium.change(
      (directory, { granules }) => {
        const file = killedFile(directory, name);
        outcome = outcomeOfRestoring(directory, name, granules);
        const chain = file && outcome === "restored" ? [file.slot, ...file.extendedSlots] : [];
        const revive = (record: DirectoryRecord): void => record.setFlag(Flag.active, true);
        return { patches: chain.map((slot) => edited(directory, slot, revive)).reverse() };
      },
      { need },
    );
    return outcome;
  }

  /** CDIR: wipes the records that no file is using. */
  *clearKilled(): Task<void> {
    yield* this.#medium.change((directory) => ({
      patches: directory.freeSlots().map((slot) => patchOf(slot, new DirectoryRecord())),
    }));
  }

  /** CLRDSK: repeats the pattern over every granule that no file has. */
  *fillFreeGranules(pattern: readonly number[]): Task<void> {
    this.#medium.checkWritable();
    const need: Need = { choose: (directory) => directory.freeGranules(), isExact: true };
    yield* this.#medium.change(
      (_, { granules }) => {
        const sectors = sectorsOfFile(this.geometry, granules, 0, Infinity);
        const blank = new Uint8Array(sectors.length * DOS_SECTOR_SIZE);
        const bytes = blank.map((_, index) => pattern[index % pattern.length] ?? 0);
        return { patches: [], data: { sectors, bytes } };
      },
      { need },
    );
  }

  /** A name that is taken is an improper one. */
  *rename(name: string, newName: string, changes: Partial<Attributes> = {}): Task<void> {
    yield* this.#medium.change((directory) => {
      const { slot } = requireOrdinary(directory, name);
      if (directory.find(newName)) {
        throw new DosError(DosCode.improperFileName);
      }
      const patch = edited(directory, slot, (record) => {
        record.name = newName;
        record.attributes = { ...record.attributes, ...changes };
      });
      return { patches: [patch] };
    });
  }

  /** For one file, or for several at once. */
  *setAttributes(names: string | readonly string[], changes: Partial<Attributes>): Task<void> {
    yield* this.#medium.change((directory) => ({
      patches: [names].flat().map((name) =>
        edited(directory, requireFile(directory, name).slot, (record) => {
          record.attributes = { ...record.attributes, ...changes };
        }),
      ),
    }));
  }

  carry(state: StateCarrier): void {
    this.#medium.carry(state);
  }

  *#writeBeside(
    name: string,
    data: Uint8Array,
    attributes: Partial<Attributes>,
    busySectors: ReadonlySet<number> = new Set(),
  ): Task<FileEntry> {
    const { geometry } = this;
    if (data.length > MAX_FILE_BYTES) {
      throw new DosError(DosCode.diskFull);
    }
    // Whole sectors of the volume, where the granule has them, need not be read first.
    const bytes = padToSectors(data, 0);
    const isIdle = (granule: number): boolean =>
      busySectors.size === 0 ||
      !volumeSectorsOf(geometry, [granule]).some((sector) => busySectors.has(sector));
    const need: Need = {
      choose: (directory) =>
        chooseGranules(
          directory,
          directory.freeGranules().filter(isIdle),
          granulesFor(geometry, data.length),
        ),
    };
    const written = yield* this.#medium.change(
      (directory, { granules, slots: free }) => {
        const old = directory.find(name) && requireOrdinary(directory, name);
        const record = newRecord(
          name,
          { ...(old ?? PLAIN_ATTRIBUTES), ...attributes },
          data.length,
        );
        const slots = [...(old ? [old.slot] : []), ...free];
        const sectors = sectorsOfFile(geometry, granules, 0, bytes.length / DOS_SECTOR_SIZE);
        return {
          patches: chainPatches(geometry, record, granules, slots),
          data: { sectors, bytes },
        };
      },
      { need },
    );
    return requireFile(written, name);
  }

  #sectorsFrom(cylinder: number, sector: number, count: number): number[] {
    const cylinderSize = sectorsPerCylinder(this.geometry);
    const isOnCylinder = sector >= 0 && sector < cylinderSize;
    return numbersFrom(isOnCylinder ? cylinder * cylinderSize + sector : NO_SECTOR, count);
  }
}
