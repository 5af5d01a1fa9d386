// What is on A: to P:. The first seven are the slave's logical drives, where they hold CP/M.
import { ENTRY_SIZE, RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { DiskError } from "#disk-store/formats/errors";
import { sectorsFor, type Volume } from "#disk-store/formats/volume";
import { FLOPPY_DRIVES, LOGICAL_DRIVES, type DiskTableEntry } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Executive } from "../../../executive/executive.ts";
import { SharedVolume } from "../../../executive/shared-volume.ts";
import type { PathSegment } from "../../../executive/sharing.ts";
import type { DriveUser } from "../files/drive-user.ts";
import { Drive } from "../files/drive.ts";
import { SectorCache } from "../files/sector-cache.ts";
import { inSoleUse } from "../files/sole-use.ts";
import { Offset } from "../memory-map.ts";
import { BiosVolume } from "./bios-volume.ts";
import { Vector, type Bios } from "./bios.ts";
import { geometryFrom, headerAt, parametersAt, writeDiskTables } from "./disk-parameters.ts";

export const DRIVE_COUNT = 16;

/** Blocks of 1K to 16K. */
const BLOCK_SIZES = [3, 4, 5, 6, 7].map((shift) => RECORD_SIZE << shift);

/** A program that polls for a key this often with no disk call between is taken to be pausing. */
const POLLS_BEFORE_SETTLING = 256;

/** Each keeps a directory and a cache in the board. */
const MOST_PATH_DRIVES = 16;

export interface Mount {
  readonly drive: Drive;
  /** The address of its disk parameter header. */
  readonly header: number;
}

export interface SegmentMount extends Mount {
  /** The BIOS's own way to the records, which a patch cannot lead back into. */
  readonly records: SectorCache;
}

interface Opened extends Omit<SegmentMount, "header"> {
  /** The letter whose logical drive the volume belongs to. */
  readonly letter: number;
}

export function logicalDriveOf(drive: number): number {
  return drive + 1;
}

function carrySize(state: Carrier, drive: Drive | undefined): Omit<PathSegment, "segmentName"> {
  return {
    sectors: state.given("sectors", drive?.volume.sectors),
    directorySectors: state.given("directorySectors", drive?.volume.directorySectors),
  };
}

export class Mounts {
  readonly #executive: Executive;
  readonly #bios: Bios;
  /** The disk table that these mounts were made from. */
  #table: (DiskTableEntry | undefined)[] = [];
  /** By place on the master's disks, so that two letters for one segment share all they know. */
  #opened = new Map<string, Opened>();
  readonly #segments = new Map<number, SegmentMount & Opened>();
  readonly #added = new Map<number, Mount>();
  /** Segments on the search path, by name, the least lately used first. */
  readonly #path = new Map<string, Drive>();
  readonly #user: DriveUser;
  #polls = 0;

  constructor(executive: Executive, bios: Bios, user: DriveUser) {
    this.#user = user;
    this.#executive = executive;
    this.#bios = bios;
  }

  /** The drives that are segments or floppies, in order. */
  get segmentDrives(): number[] {
    return [...this.#segments.keys()].sort((one, other) => one - other);
  }

  /** Follows the disk table after it has been stored. Nothing may be left unwritten. */
  *remount(): Task<void> {
    const earlier = this.#opened;
    this.#table = LOGICAL_DRIVES.map((logicalDrive) => this.#executive.drives.entry(logicalDrive));
    this.#opened = new Map();
    this.#segments.clear();
    for (const drive of this.#table.keys()) {
      yield* this.#mount(drive, earlier);
    }
  }

  *segment(drive: number): Task<SegmentMount | undefined> {
    const { drives } = this.#executive;
    const entry = drives.entry(logicalDriveOf(drive));
    // A program has stored the table itself, or the board has a new seat.
    if (entry !== this.#table[drive]) {
      yield* this.#remountUnderProgram();
    }
    if (entry && FLOPPY_DRIVES.includes(entry.drive) && !this.#segments.has(drive)) {
      yield* ignoringDiskErrors(drives.refresh(logicalDriveOf(drive)));
      yield* this.#mount(drive, new Map());
    }
    return this.#segments.get(drive);
  }

  /** A segment, or a drive that a program has added by patching the BIOS. */
  *find(drive: number): Task<Mount | undefined> {
    const segment = yield* this.segment(drive);
    if (segment || drive >= DRIVE_COUNT || !this.#bios.isDiskPatched) {
      return segment;
    }
    return this.#added.get(drive) ?? (yield* this.#add(drive));
  }

  /** The name of the segment that is on a drive. */
  nameOf(drive: number): string | undefined {
    return this.#executive.drives.status(logicalDriveOf(drive))?.segmentName;
  }

  /** For reading only. */
  onPath(segment: PathSegment): Drive {
    const { segmentName, sectors, directorySectors } = segment;
    const known = this.#path.get(segmentName);
    const { link } = this.#executive.machine;
    const drive =
      known?.volume.sectors === sectors
        ? known
        : new Drive(new SharedVolume(link, { segmentName, sectors, directorySectors }), this.#user);
    drive.isReadOnly = true;
    this.#path.delete(segmentName);
    const [oldest = ""] = this.#path.set(segmentName, drive).keys();
    if (this.#path.size > MOST_PATH_DRIVES) {
      this.#path.delete(oldest);
    }
    return drive;
  }

  /** After the master has said that a segment has grown. Says whether one of the drives has. */
  *followGrowth(): Task<boolean> {
    yield* this.#executive.drives.catchUp();
    return yield* this.#remountUnderProgram();
  }

  /** Asks the master about a drive that could only be read. */
  *hasBecomeWritable(letter: number): Task<boolean> {
    const drive = this.#segments.get(letter)?.drive;
    if (!drive?.isReadOnly) {
      return false;
    }
    const status = yield* ignoringDiskErrors(
      this.#executive.drives.refresh(logicalDriveOf(letter)),
    );
    drive.isReadOnly = status?.readOnly ?? true;
    return !drive.isReadOnly;
  }

  /** For a program that returns to the CCP. A resident one that goes on writing takes its leases again. */
  *closeFiles(): Task<void> {
    yield* this.settle();
    this.all()
      .filter(([, { drive }]) => !drive.cache.hasChanges)
      .forEach(([, { drive }]) => drive.files.closeAll());
  }

  /** The memory map has changed, and the drives' tables must move with it. */
  followMap(): void {
    const { memory } = this.#executive.machine;
    for (const [drive, mount] of this.#segments) {
      const header = writeDiskTables(memory, this.#bios.map, drive, mount.drive.geometry);
      this.#segments.set(drive, { ...mount, header });
    }
  }

  /** No file is open any more. */
  endProgram(): void {
    this.all().forEach(([, { drive }]) => drive.endProgram());
    this.#path.forEach((drive) => drive.endProgram());
    this.#added.clear();
  }

  all(): [drive: number, mount: Mount][] {
    return [...this.#segments, ...this.#added];
  }

  /** Shows a call's effects in memory, and to the BIOS. */
  publish({ drive, header }: Mount): void {
    const { memory } = this.#executive.machine;
    memory.write(headerAt(memory, header).allocationVector, drive.allocation.vector);
    if (drive.isUnsettled) {
      memory.writeByte(this.#bios.map.bios + Offset.biosUnsettled, 1);
    }
    this.#polls = 0;
    this.#opened.forEach(({ records }) => records.forgetWhatWasRead());
  }

  /** What cannot be written now is reported when its file is closed. */
  *settle(): Task<void> {
    this.#executive.machine.memory.writeByte(this.#bios.map.bios + Offset.biosUnsettled, 0);
    for (const [, { drive }] of this.all()) {
      yield* ignoringDiskErrors(drive.settle());
    }
  }

  /** A program has asked whether there is a key, as it may do while it works or while it waits. */
  *settleSoon(): Task<void> {
    // The board must not fall asleep on records that are still held.
    this.#executive.machine.noteProgress();
    if (++this.#polls >= POLLS_BEFORE_SETTLING) {
      yield* this.settle();
    }
  }

  carry(state: Carrier): void {
    state.require(this.#added.size === 0, "A program has added a drive of its own.");
    this.#table = state.value("table", this.#table);
    this.#polls = state.value("polls", this.#polls);
    state.objectsIn("opened", this.#opened, (own, existing) => {
      const letter = own.given("letter", existing?.letter);
      const size = carrySize(own, existing?.drive);
      const { drives } = this.#executive;
      const opened =
        existing ?? this.#over(letter, drives.sharedVolumeOf(logicalDriveOf(letter), size));
      own.parts({ drive: opened.drive, records: opened.records });
      return opened;
    });
    state.objectsIn("segments", this.#segments, (own, existing) => {
      const letter = own.given("letter", existing?.letter);
      const header = own.given("header", existing?.header);
      const opened = [...this.#opened.values()].find((other) => other.letter === letter);
      return existing ?? { ...(opened as Opened), header };
    });
    for (const segmentName of state.value("path", [...this.#path.keys()])) {
      state.parts({
        [`path ${segmentName}`]: { carry: (own) => this.#carryOnPath(own, segmentName) },
      });
    }
  }

  #carryOnPath(state: Carrier, segmentName: string): void {
    const known = this.#path.get(segmentName);
    const size = carrySize(state, known);
    (known ?? this.onPath({ segmentName, ...size })).carry(state);
  }

  /** Says whether any letter now leads to a disk of another shape. */
  *#remountUnderProgram(): Task<boolean> {
    const before = new Map(this.#segments);
    yield* this.settle();
    yield* this.remount();
    const changed = [...this.#segments].filter(
      ([letter, { drive }]) => drive !== (before.get(letter)?.drive ?? drive),
    );
    changed.forEach(([, { drive }]) => (drive.isRelaid = true));
    return changed.length > 0;
  }

  *#mount(drive: number, earlier: ReadonlyMap<string, Opened>): Task<void> {
    const { drives, machine } = this.#executive;
    const entry = drives.entry(logicalDriveOf(drive));
    const status = drives.status(logicalDriveOf(drive));
    if (!entry || status?.kind !== "cpm") {
      return;
    }
    const place = [entry.drive, entry.offset, status.sectors, status.directorySectors].join();
    // A volume belongs to one logical drive: the first that has this place.
    const first = [...this.#opened.keys()].find((key) => key.startsWith(`${place}/`));
    const key = first ?? `${place}/${drive}`;
    const opened = this.#opened.get(key) ?? earlier.get(key) ?? (yield* this.#open(drive));
    if (!first) {
      opened.drive.isReadOnly = status.readOnly;
      opened.drive.noteVersion(status.directoryVersion);
      this.#opened.set(key, opened);
    }
    const header = writeDiskTables(machine.memory, this.#bios.map, drive, opened.drive.geometry);
    this.#segments.set(drive, { ...opened, header });
  }

  *#open(drive: number): Task<Opened> {
    return this.#over(drive, yield* this.#executive.drives.openShared(logicalDriveOf(drive)));
  }

  #over(letter: number, volume: SharedVolume): Opened {
    const { machine } = this.#executive;
    // The directory never goes through a patched BIOS, whose calls cannot guard a write.
    const patched = new BiosVolume(this.#bios, machine.memory, letter, volume);
    const detour = (): Volume | undefined => (this.#bios.isDiskPatched ? patched : undefined);
    return {
      drive: new Drive(volume, this.#user, { detour }),
      records: new SectorCache(volume),
      letter,
    };
  }

  *#add(drive: number): Task<Mount | undefined> {
    const { memory } = this.#executive.machine;
    const header = yield* this.#bios.callForWord(Vector.selectDisk, drive, 0);
    const geometry = geometryFrom(parametersAt(memory, headerAt(memory, header).parameters));
    if (header === 0 || !BLOCK_SIZES.includes(geometry.blockSize)) {
      return undefined;
    }
    const volume = new BiosVolume(this.#bios, memory, drive, {
      sectors: geometry.blocks * geometry.sectorsPerBlock,
      directorySectors: sectorsFor(geometry.entries * ENTRY_SIZE),
    });
    const mount = {
      drive: new Drive(inSoleUse(volume, geometry), this.#user, { geometry }),
      header,
    };
    this.#added.set(drive, mount);
    return mount;
  }
}

/** Undefined if the disk failed. */
export function* ignoringDiskErrors<Result>(task: Task<Result>): Task<Result | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof DiskError) {
      return undefined;
    }
    throw error;
  }
}
