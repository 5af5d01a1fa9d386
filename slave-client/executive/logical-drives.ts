// The slave's logical drives: its disk table in memory, and what the master has said of them.
import { DiskError } from "#disk-store/formats/errors";
import { readContents } from "#disk-store/formats/microdoz/density";
import { findEntry } from "#disk-store/formats/microdoz/directory";
import type { WholeFile } from "#disk-store/formats/microdoz/files";
import {
  decodeSegmentFile,
  SEGMENT_FILE_NAME,
  SYSTEM_SEGMENT,
  type Segment,
} from "#disk-store/formats/segment-file";
import type { DirectoryImage, Volume } from "#disk-store/formats/volume";
import {
  decodeDiskTable,
  DISK_TABLE_SIZE,
  DiskCode,
  driveStatus,
  encodeDiskTable,
  fetchDiskTable,
  FLOPPY_DRIVES,
  lease,
  lockDiskTable,
  LOGICAL_DRIVES,
  storeDiskTable,
  SYSTEM_DRIVE,
  TableCode,
  UNASSIGNED,
  type DiskTableEntry,
  type Frame,
  type ValuesOf,
} from "#protocol";
import { started, together, type Task } from "#task";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import type { Request } from "../board/master-link.ts";
import { FifoVolume } from "./fifo-volume.ts";
import { Handle } from "./handles.ts";
import { SharedVolume } from "./shared-volume.ts";

/** The master takes the table's lock from a slave that sits on it, so trying again soon succeeds. */
const LOCK_RETRY_MS = 100;

const STATUS_REQUESTS = LOGICAL_DRIVES.map((logicalDrive) => ({
  command: driveStatus.create({ logicalDrive }),
}));

export type DriveStatus = ValuesOf<typeof driveStatus>;

/** By logical drive; undefined takes a drive away. A `Segment` will do as an entry. */
export type Assignments = ReadonlyMap<number, Partial<DiskTableEntry> | undefined>;

/** Side by side, so that they share their round trips. */
function readFiles(
  volume: Volume,
  directory: DirectoryImage,
  names: readonly string[],
): Task<(WholeFile | undefined)[]> {
  return together(
    names.map(function* (name) {
      const entry = findEntry(directory.bytes, name);
      return entry && { ...entry, data: yield* readContents(volume, entry) };
    }),
  );
}

export class LogicalDrives {
  /** False once a servant has taken the whole 64K, and with it the executive's own memory. */
  isExecutiveInMemory = true;

  readonly #machine: Machine;
  /** The table that the master has, which a program may have changed in memory since. */
  #stored: DiskTableEntry[];
  readonly #statuses = new Map<number, DriveStatus>();
  #systemDirectory: DirectoryImage | undefined;
  readonly #lastDirectories = new Map<number, Uint8Array>();

  constructor(machine: Machine) {
    this.#machine = machine;
    const boot = LOGICAL_DRIVES.map((drive) =>
      drive === SYSTEM_DRIVE ? SYSTEM_SEGMENT : undefined,
    );
    this.#stored = decodeDiskTable(encodeDiskTable(boot));
  }

  /** Undefined if the drive is not assigned. */
  entry(logicalDrive: number): DiskTableEntry | undefined {
    const entry = this.#stored[logicalDrive - 1];
    return entry?.drive ? entry : undefined;
  }

  /** What the master last said of the drive. Undefined if it is unassigned or has no disk. */
  status(logicalDrive: number): DriveStatus | undefined {
    const status = this.#statuses.get(logicalDrive);
    return status?.error === 0 ? status : undefined;
  }

  /** Asks the master again. Throws `DiskError` if the drive cannot be reached. */
  *refresh(logicalDrive: number): Task<DriveStatus> {
    const answer = yield* this.#machine.link.exchange(driveStatus.create({ logicalDrive }));
    const status = driveStatus.read(answer.command);
    this.#statuses.set(logicalDrive, status);
    if (status.error === DiskCode.segmentGrown) {
      yield* this.catchUp();
      return yield* this.refresh(logicalDrive);
    }
    if (status.error) {
      throw new DiskError(status.error);
    }
    return status;
  }

  /** Throws `DiskError` if the drive is unassigned or has no disk. */
  *open(logicalDrive: number): Task<FifoVolume> {
    const entry = this.entry(logicalDrive);
    if (!entry) {
      throw new DiskError(DiskCode.fileError);
    }
    // A floppy may have been formatted to another size since it was assigned.
    const size = FLOPPY_DRIVES.includes(entry.drive) ? yield* this.refresh(logicalDrive) : entry;
    return this.volumeOf(logicalDrive, size);
  }

  /** Like `open`, where the size is known. */
  volumeOf(logicalDrive: number, size: Pick<Volume, "sectors" | "directorySectors">): FifoVolume {
    return new FifoVolume(this.#machine.link, logicalDrive, size, {
      directoryRead: (bytes) => this.#lastDirectories.set(logicalDrive, bytes),
      grown: () => this.#followGrowth(logicalDrive),
    });
  }

  /** Likewise, for a CP/M or MULTIDOS drive that others may be writing. */
  *openShared(logicalDrive: number): Task<SharedVolume> {
    return this.sharedVolumeOf(logicalDrive, yield* this.open(logicalDrive));
  }

  sharedVolumeOf(
    logicalDrive: number,
    size: Pick<Volume, "sectors" | "directorySectors">,
  ): SharedVolume {
    const plain = this.volumeOf(logicalDrive, size);
    const { sectors, directorySectors } = size;
    return new SharedVolume(this.#machine.link, { logicalDrive, plain, sectors, directorySectors });
  }

  /** Takes the master's copy of the table, in which an operator has grown a segment. */
  *catchUp(): Task<void> {
    const [table, ...statuses] = yield* this.#machine.link.exchangeAll([
      { command: lease.create({ operation: "catchUp" }) },
      ...STATUS_REQUESTS,
    ]);
    this.#noteStatuses(statuses);
    this.#stored = table ? decodeDiskTable(table.data) : this.#stored;
    this.#showInMemory();
  }

  /** The directory last read on that drive. It may be stale, and is good only for guessing. */
  lastDirectory(logicalDrive: number): Uint8Array | undefined {
    return this.#lastDirectories.get(logicalDrive);
  }

  /** The logical drive that SYSTEM is on, if it is on any. */
  get systemDrive(): number | undefined {
    return [SYSTEM_DRIVE, ...LOGICAL_DRIVES].find((logicalDrive) => {
      const entry = this.entry(logicalDrive);
      return entry?.drive === SYSTEM_SEGMENT.drive && entry.offset === SYSTEM_SEGMENT.offset;
    });
  }

  /** Sees where SYSTEM's files are, which saves the next reading of them a round trip. */
  *glanceAtSystem(): Task<void> {
    try {
      yield* this.readSystemFiles([]);
    } catch (error) {
      // That reading will meet the same error, and report it.
      if (!(error instanceof DiskError)) {
        throw error;
      }
    }
  }

  /** Whether SYSTEM had such a file when it was last seen, which costs no round trip. */
  hadSystemFile(name: string): boolean {
    return this.#systemDirectory !== undefined && !!findEntry(this.#systemDirectory.bytes, name);
  }

  /** Undefined if there is no such file, or SYSTEM is not assigned. */
  *readSystemFile(name: string): Task<WholeFile | undefined> {
    const [file] = yield* this.readSystemFiles([name]);
    return file;
  }

  /** The files are read from where they were last seen, in the round trip that makes sure of that. */
  *readSystemFiles(names: readonly string[]): Task<(WholeFile | undefined)[]> {
    const { systemDrive } = this;
    if (systemDrive === undefined) {
      return [];
    }
    const volume = yield* this.open(systemDrive);
    const known = this.#systemDirectory;
    const checking = started(volume.readDirectory(known));
    const early = known && started(readFiles(volume, known, names));
    const directory = yield* checking;
    this.#systemDirectory = directory;
    return yield* early && directory === known ? early : readFiles(volume, directory, names);
  }

  /** Every segment in the SEGMENT file, whether or not this account may use it. */
  *segments(): Task<Segment[]> {
    const file = yield* this.readSystemFile(SEGMENT_FILE_NAME);
    return file ? decodeSegmentFile(file.data).segments : [];
  }

  /**
   * Makes all of the changes, or none if any is not permitted. With no changes it stores the table
   * again, and so learns what each drive now permits.
   */
  *assign(changes: Assignments = new Map()): Task<boolean> {
    for (;;) {
      const entries = LOGICAL_DRIVES.map((drive) =>
        changes.has(drive) ? changes.get(drive) : this.entry(drive),
      );
      const code = yield* this.#store(encodeDiskTable(entries), [
        { command: lockDiskTable.create() },
      ]);
      if ([...this.#statuses.values()].some(({ error }) => error === DiskCode.segmentGrown)) {
        yield* this.catchUp();
      } else if (code === TableCode.lockError) {
        yield* this.#machine.sleep(LOCK_RETRY_MS);
      } else {
        return code === TableCode.ok;
      }
    }
  }

  /** Makes those of the changes that are permitted. */
  *assignWhatIsPermitted(changes: Assignments): Task<void> {
    if (!(yield* this.assign(changes))) {
      yield* this.assign(new Map([...changes.keys()].map((drive) => [drive, undefined])));
      for (const change of changes) {
        yield* this.assign(new Map([change]));
      }
    }
  }

  /** Command 5, into the table in memory. Returns its code. */
  *fetchTable(): Task<number> {
    const answer = yield* this.#machine.link.exchange(fetchDiskTable.create());
    const { code } = fetchDiskTable.read(answer.command);
    if (code === TableCode.ok) {
      this.#stored = decodeDiskTable(answer.data);
      this.#showInMemory();
    }
    return code;
  }

  /** Command 6, from the table in memory. Returns its code. */
  *storeTable(): Task<number> {
    return yield* this.#store(this.#machine.memory.read(this.#tableAddress, DISK_TABLE_SIZE), []);
  }

  carry(state: Carrier): void {
    state.fields(this, "isExecutiveInMemory");
    this.#stored = state.value("stored", this.#stored);
    state.contents("statuses", this.#statuses);
    this.#systemDirectory = state.value("systemDirectory", this.#systemDirectory);
    state.contents("lastDirectories", this.#lastDirectories);
  }

  get #tableAddress(): number {
    return this.#machine.memory.readWord(Handle.diskTablePointer);
  }

  /** All in one round trip: what comes `first`, the store, and each drive's status after it. */
  *#store(table: Uint8Array, first: readonly Request[]): Task<number> {
    const answers = yield* this.#machine.link.exchangeAll([
      ...first,
      { command: storeDiskTable.create(), data: table },
      ...STATUS_REQUESTS,
    ]);
    const [stored, ...statuses] = answers.slice(first.length);
    const code = stored ? storeDiskTable.read(stored.command).code : TableCode.badArgument;
    this.#noteStatuses(statuses);
    if (code === TableCode.ok) {
      this.#stored = decodeDiskTable(table).map((entry, index) =>
        entry.drive
          ? { ...entry, readOnly: this.status(index + 1)?.readOnly ?? false }
          : UNASSIGNED,
      );
    }
    if (code !== TableCode.lockError) {
      this.#showInMemory();
    }
    return code;
  }

  #noteStatuses(answers: readonly Frame[]): void {
    answers.forEach(({ command }, index) =>
      this.#statuses.set(index + 1, driveStatus.read(command)),
    );
  }

  /** A MicroDoZ segment's files keep their addresses as it grows. */
  *#followGrowth(logicalDrive: number): Task<boolean> {
    yield* this.catchUp();
    return this.status(logicalDrive)?.kind === "microdoz";
  }

  #showInMemory(): void {
    if (this.isExecutiveInMemory) {
      this.#machine.memory.write(this.#tableAddress, encodeDiskTable(this.#stored));
    }
  }
}
