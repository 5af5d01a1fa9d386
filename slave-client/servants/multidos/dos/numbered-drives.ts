// Drive numbers 0 to 7, and the disks that their DCTs lead to. A disk's failure is a `DosError`.
import {
  DosCode,
  DosError,
  DRIVE_COUNT,
  geometryOf,
  isDosError,
  numbersFrom,
  type Directory,
  type Disk,
} from "#disk-store/formats/multidos/index";
import { started, together, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { tryAssignCommand } from "../../../executive/assign-command.ts";
import type { Executive } from "../../../executive/executive.ts";
import type { Computer } from "../../trs80/index.ts";
import { Dct, DctAt } from "./drive-table.ts";
import { CommandError } from "./errors.ts";
import {
  carryDisk,
  carryExpansionDisk,
  EXPANSION_TRACKS,
  expansionDiskOf,
  FEWEST_MEMORY_TRACKS,
  makeExpansionDisk,
  makeSystemDisk,
  MEMORY_TRACK_BYTES,
  memoryDiskAt,
  memoryGeometry,
  SYSTEM_DISK_GEOMETRY,
} from "./own-disks.ts";
import { DRIVE_STYLE, PHYSICAL_DRIVES, Segments } from "./segments.ts";

export const DRIVE_NUMBERS = numbersFrom(0, DRIVE_COUNT);
export const SYSTEM_DISK_DRIVE = 7;
/** What a MEMDISK leaves to programs, at the least. */
const SMALLEST_PROGRAM_AREA = 0x1000;
/** In place of a MEMDISK's address. */
const IN_EXPANSION_RAM = 0;

export interface Mounted {
  readonly drive: number;
  /** Its `isWriteProtected` covers CONFIG's WP, a floppy's tab and a segment that may only be read. */
  readonly disk: Disk;
  readonly directory: Directory;
}

export class NumberedDrives {
  readonly #computer: Computer;
  readonly #executive: Executive;
  readonly #segments: Segments;
  readonly #programNames: readonly string[];
  /** The physical drives that the DCTs were last made to agree with. */
  readonly #present = new Set<number>();
  #systemDisk: Disk | undefined;
  #memoryDisk: { address: number; disk: Disk } | undefined;

  constructor(
    computer: Computer,
    executive: Executive,
    programNames: readonly string[],
    tell: (text: string) => void,
  ) {
    this.#computer = computer;
    this.#executive = executive;
    this.#segments = new Segments(executive, tell);
    this.#programNames = programNames;
  }

  /** At boot, once the rest of the system is in memory. */
  *start(): Task<void> {
    yield* this.#segments.assignUsual();
    DRIVE_NUMBERS.forEach((drive) => new Dct(this.#computer, drive).makeNil());
    this.connect(SYSTEM_DISK_DRIVE, SYSTEM_DISK_DRIVE);
    this.#followAssignments();
  }

  /** Whatever the DCTs say, for a program that has loaded over them. */
  firstWritableSegment(): Task<Disk> {
    return this.#segments.refresh(() => this.#firstWritableSegment());
  }

  *#firstWritableSegment(): Task<Disk> {
    const physical = PHYSICAL_DRIVES.find(
      (each) => this.#segments.statusOf(each)?.readOnly === false,
    );
    const disk = physical === undefined ? undefined : yield* this.#segments.diskIn(physical);
    if (!disk) {
      throw new DosError(DosCode.writeProtected);
    }
    return disk;
  }

  /** For CONFIG: `isNil`, `makeNil()`, `physical`, `isProtected` and `isMemory`. */
  dct(drive: number): Dct {
    if (!DRIVE_NUMBERS.includes(drive)) {
      throw new DosError(DosCode.improperDrive);
    }
    this.#followAssignments();
    return new Dct(this.#computer, drive);
  }

  /** CONFIG's P=. */
  connect(drive: number, physical: number): void {
    const dct = new Dct(this.#computer, drive);
    const status = this.#segments.statusOf(physical);
    dct.connect(physical);
    dct.describe(status ? geometryOf(status) : SYSTEM_DISK_GEOMETRY);
  }

  /** The name of the segment or floppy in the drive, if it holds one. */
  segmentName(drive: number): string | undefined {
    const { physical } = this.dct(drive);
    return physical === undefined ? undefined : this.#segments.statusOf(physical)?.segmentName;
  }

  /** With the directory as it is now, at the cost of a round trip. */
  *open(drive: number): Task<Mounted> {
    yield* together<unknown>([this.#segments.reviewReadOnly(), this.#refresh(drive)]);
    return yield* this.#mounted(drive);
  }

  /** Every drive that has a disk, in order, in one round trip. */
  *openAll(): Task<Mounted[]> {
    const reviewing = started(this.#segments.reviewReadOnly());
    const ready = yield* together(DRIVE_NUMBERS.map((drive) => this.#refreshIfReady(drive)));
    yield* reviewing;
    const mounted: Mounted[] = [];
    for (const drive of ready.flat()) {
      mounted.push(yield* this.#mounted(drive));
    }
    return mounted;
  }

  /** As last seen, for work on a file that is open. */
  *disk(drive: number): Task<Disk> {
    const dct = this.dct(drive);
    const { physical } = dct;
    const disk = physical === undefined ? this.#memoryDiskOf(dct) : yield* this.#diskIn(physical);
    if (!disk) {
      throw new DosError(DosCode.driveNotAvailable);
    }
    const isReadOnly =
      physical !== undefined && (this.#segments.statusOf(physical)?.readOnly ?? true);
    disk.isWriteProtected = isReadOnly || dct.isProtected;
    return disk;
  }

  /** Writes what open files are holding back. */
  *settle(): Task<void> {
    yield* this.#segments.settle();
    if (this.#memoryDisk?.disk.hasChanges) {
      yield* this.#memoryDisk.disk.flush();
    }
  }

  /** Lets other boards write the files that a program has left open. */
  releaseFiles(): Task<void> {
    return this.#segments.releaseFiles();
  }

  /** ASSIGN, with drives numbered from 0. Gives the lines to print. */
  *assign(tail: string): Task<string[]> {
    yield* this.settle();
    yield* this.releaseFiles();
    const [, number, rest] = /^\s*:?([0-6]):?(\s*=.*)$/.exec(tail) ?? [];
    if (number === undefined && tail.trim() !== "") {
      throw new CommandError("Use ASSIGN drive=segment, with a drive from 0 to 6.");
    }
    const request = number === undefined ? "" : `${Number(number) + 1}${rest}`;
    const outcome = yield* tryAssignCommand(this.#executive, DRIVE_STYLE, request);
    if (typeof outcome === "string") {
      throw new CommandError(outcome.replace(/^Drive \d/, `Drive ${number}`));
    }
    return outcome;
  }

  /** Takes 2K a track from below TOPMEM, and gives the first drive that was nil. */
  *addMemoryDisk(tracks: number): Task<number> {
    const { memory, at, model } = this.#computer;
    const drive = DRIVE_NUMBERS.find((candidate) => this.dct(candidate).isNil);
    const address = memory.readWord(at.TOPMM) + 1 - tracks * MEMORY_TRACK_BYTES;
    if (drive === undefined || this.memoryDrive !== undefined) {
      throw new DosError(DosCode.driveNotAvailable);
    }
    if (tracks < FEWEST_MEMORY_TRACKS || address < model.programStart + SMALLEST_PROGRAM_AREA) {
      throw new DosError(DosCode.memoryFault);
    }
    memory.writeWord(at.TOPMM, address - 1);
    this.dct(drive).connectMemory(address);
    this.dct(drive).describe(memoryGeometry(tracks));
    yield* (yield* this.disk(drive)).format({ name: "MEMDISK" });
    return drive;
  }

  /** On a model without a ROM. It is a new, empty disk unless `recovers`. */
  addExpansionDisk(wanted: number | undefined, recovers: boolean): number {
    const drive = wanted ?? DRIVE_NUMBERS.find((candidate) => this.dct(candidate).isNil);
    if (drive === undefined || (recovers && !this.hasExpansionDisk)) {
      throw new DosError(DosCode.driveNotAvailable);
    }
    if (!recovers) {
      makeExpansionDisk(this.#executive);
    }
    this.dct(drive).connectMemory(IN_EXPANSION_RAM);
    this.dct(drive).describe(memoryGeometry(EXPANSION_TRACKS));
    return drive;
  }

  get hasExpansionDisk(): boolean {
    return expansionDiskOf(this.#executive) !== undefined;
  }

  get memoryDrive(): number | undefined {
    return DRIVE_NUMBERS.find((drive) => this.dct(drive).isMemory);
  }

  /** TOPMEM goes back up, unless it has been moved since. False if there is no MEMDISK. */
  removeMemoryDisk(): boolean {
    const { memory, at } = this.#computer;
    const drive = this.memoryDrive;
    if (drive === undefined) {
      return false;
    }
    const dct = this.dct(drive);
    const below = dct.memoryAddress - 1;
    if (memory.readWord(at.TOPMM) === below) {
      memory.writeWord(at.TOPMM, below + dct.byteAt(DctAt.cylinders) * MEMORY_TRACK_BYTES);
    }
    dct.makeNil();
    this.#memoryDisk = undefined;
    return true;
  }

  /** Those that have been used, and are still there. */
  get disks(): Disk[] {
    const own = [this.#systemDisk, this.#memoryDisk?.disk, expansionDiskOf(this.#executive)];
    return [...this.#segments.disks, ...own.filter((disk) => disk !== undefined)];
  }

  carry(state: Carrier): void {
    state.contents("present", this.#present);
    state.parts({ segments: this.#segments });
    carryExpansionDisk(this.#executive, state);
    this.#systemDisk = carryDisk(state, "system", this.#systemDisk, () => this.#makeSystemDisk());
    const address = state.value("address", this.#memoryDisk?.address ?? 0);
    const tracks = state.value("tracks", this.#memoryDisk?.disk.geometry.cylinders ?? 0);
    const disk = carryDisk(state, "memory", this.#memoryDisk?.disk, () =>
      memoryDiskAt(this.#computer.memory, address, tracks),
    );
    this.#memoryDisk = disk && { address, disk };
  }

  *#mounted(drive: number): Task<Mounted> {
    const disk = yield* this.disk(drive);
    this.dct(drive).describe(disk.geometry);
    return { drive, disk, directory: yield* disk.directory() };
  }

  #refresh(drive: number): Task<Disk> {
    return this.#segments.refresh(() => this.disk(drive));
  }

  *#refreshIfReady(drive: number): Task<number[]> {
    try {
      yield* this.#refresh(drive);
      return [drive];
    } catch (error) {
      // One unreadable disk must not hide the programs on the others. Naming its drive tells why.
      if (isDosError(error, DosCode.driveNotAvailable, DosCode.directoryRead)) {
        return [];
      }
      throw error;
    }
  }

  *#diskIn(physical: number): Task<Disk | undefined> {
    if (physical !== SYSTEM_DISK_DRIVE) {
      return yield* this.#segments.diskIn(physical);
    }
    this.#systemDisk ??= this.#makeSystemDisk();
    return this.#systemDisk;
  }

  #makeSystemDisk(): Disk {
    return makeSystemDisk(this.#computer.model.system, this.#programNames);
  }

  #memoryDiskOf(dct: Dct): Disk | undefined {
    const { memoryAddress: address } = dct;
    const tracks = dct.byteAt(DctAt.cylinders);
    if (!dct.isMemory || tracks < FEWEST_MEMORY_TRACKS) {
      return undefined;
    }
    if (address === IN_EXPANSION_RAM) {
      const disk = expansionDiskOf(this.#executive);
      this.#memoryDisk = disk && { address, disk };
      return disk;
    }
    if (this.#memoryDisk?.address !== address) {
      this.#memoryDisk = { address, disk: memoryDiskAt(this.#computer.memory, address, tracks) };
    }
    return this.#memoryDisk.disk;
  }

  /** A segment that has been assigned gets its own number's DCT, or else the first nil one. */
  #followAssignments(): void {
    const dctOf = (drive: number): Dct => new Dct(this.#computer, drive);
    for (const physical of PHYSICAL_DRIVES) {
      const isThere = this.#segments.isThere(physical);
      if (isThere === this.#present.has(physical)) {
        continue;
      }
      const connected = DRIVE_NUMBERS.filter((drive) => dctOf(drive).physical === physical);
      const vacant = [physical, ...DRIVE_NUMBERS].filter((drive) => dctOf(drive).isNil).slice(0, 1);
      const drives = connected.length > 0 ? connected : vacant;
      if (isThere) {
        this.#present.add(physical);
        drives.forEach((drive) => this.connect(drive, physical));
      } else {
        this.#present.delete(physical);
        connected.forEach((drive) => dctOf(drive).makeNil());
      }
    }
  }
}
