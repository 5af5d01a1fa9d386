// Files by filespec: the search over drives, passwords and dates. Every failure is a `DosError`.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  fileNameOf,
  Level,
  levelFor,
  parseFilespec,
  passwordHash,
  requireLevel,
  withDefaultExtension,
  type Attributes,
  type Disk,
  type FileDate,
  type Filespec,
} from "#disk-store/formats/multidos/index";
import { CLOCK_BASE_YEAR } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Moment } from "../../../executive/calendar.ts";
import type { Clock, Computer } from "../../trs80/index.ts";
import { SYSTEM_DISK_DRIVE, type Mounted, type NumberedDrives } from "./numbered-drives.ts";
import { OpenFile, type Found, type Granted } from "./open-file.ts";

/** The bits of SM0 that opening a file uses. */
export const OpenFlag = { executeOnly: 0x01, ignorePasswords: 0x04 } as const;

/** Text is parsed by the rules in SM0. */
export type FileName = Filespec | string;

export function fileDateOf({ year, month, day }: Moment): FileDate {
  return { year: CLOCK_BASE_YEAR + year, month, day };
}

export class Files {
  /** The last that an entry point gave a program, whose second message ERROR can add. */
  lastError: DosError | undefined;

  readonly #computer: Computer;
  readonly #drives: NumberedDrives;
  readonly #clock: Clock;

  constructor(computer: Computer, drives: NumberedDrives, clock: Clock) {
    this.#computer = computer;
    this.#drives = drives;
    this.#clock = clock;
  }

  get sm0(): number {
    return this.#computer.memory.readByte(this.#computer.at.SM0);
  }

  /** Of the last file to be opened. */
  get wasExecuteOnly(): boolean {
    return (this.sm0 & OpenFlag.executeOnly) !== 0;
  }

  today(): FileDate {
    return fileDateOf(this.#clock.read());
  }

  parse(name: FileName, defaultExtension?: string): Filespec {
    const spec = typeof name === "string" ? parseFilespec(name, this.sm0) : name;
    return defaultExtension === undefined ? spec : withDefaultExtension(spec, defaultExtension);
  }

  /** On the first drive that has it, whatever its passwords. */
  *find(name: FileName): Task<Found | undefined> {
    const spec = this.parse(name);
    return firstWith(yield* this.#drivesFor(spec), spec);
  }

  /** The file, if its password allows what `needed` names. */
  *require(name: FileName, needed: number): Task<Granted> {
    const spec = this.parse(name);
    const drives = yield* this.#drivesFor(spec);
    const found = firstWith(needed === Level.exec ? inOrderForPrograms(drives) : drives, spec);
    if (!found) {
      throw new DosError(DosCode.fileNotFound);
    }
    return this.#grant(found, spec, needed);
  }

  /** INIT's search: a file that is on no drive is entered on the first that can be written. */
  *requireOrCreate(name: FileName, recordLength: number): Task<Granted & { isNew: boolean }> {
    const spec = this.parse(name);
    const drives = yield* this.#drivesFor(spec);
    const found = firstWith(drives, spec);
    if (found) {
      return { ...this.#grant(found, spec, Level.none), isNew: false };
    }
    const { drive, disk } = firstWritable(drives);
    const { entry } = yield* disk.create(fileNameOf(spec), {
      ...this.#newAttributes(spec),
      recordLength,
    });
    return { ...this.#grant({ drive, disk, entry }, spec, Level.none), isNew: true };
  }

  *open(name: FileName): Task<OpenFile> {
    return new OpenFile(yield* this.require(name, Level.none), () => this.today());
  }

  /** Opens the file, after creating it if need be. */
  *create(name: FileName, recordLength = DOS_SECTOR_SIZE): Task<OpenFile> {
    const granted = yield* this.requireOrCreate(name, recordLength);
    return new OpenFile(granted, () => this.today(), granted.isNew);
  }

  /** `Level.exec` is for a program that is going to be run. */
  *read(name: FileName, needed: number = Level.read): Task<Uint8Array> {
    const { disk, entry } = yield* this.require(name, needed);
    return yield* disk.openEntry(entry).read();
  }

  /** Dated today, unless `attributes` say otherwise. A failure leaves the old file as it was. */
  *write(name: FileName, data: Uint8Array, attributes: Partial<Attributes> = {}): Task<Found> {
    const spec = this.parse(name);
    const drives = yield* this.#drivesFor(spec);
    const found = firstWith(drives, spec);
    const { drive, disk } = found ? this.#grant(found, spec, Level.write) : firstWritable(drives);
    requireWritable(disk);
    const usual = found ? { date: this.today() } : this.#newAttributes(spec);
    const entry = yield* disk.writeFile(fileNameOf(spec), data, { ...usual, ...attributes });
    return { drive, disk, entry };
  }

  *kill(name: FileName): Task<void> {
    const { disk, entry } = yield* this.require(name, Level.kill);
    yield* disk.kill(entry.name);
  }

  /** The new name's drive and password are ignored. */
  *rename(name: FileName, newName: FileName, changes: Partial<Attributes> = {}): Task<void> {
    const wanted = fileNameOf(this.parse(newName));
    const { disk, entry } = yield* this.require(name, Level.rename);
    yield* disk.rename(entry.name, wanted, changes);
  }

  carry(state: Carrier): void {
    this.lastError = state.object("lastError", this.lastError, (own, existing) => {
      const code = own.given("code", existing?.code);
      const secondCode = own.value("secondCode", existing?.secondCode);
      return existing ?? new DosError(code, secondCode);
    });
  }

  /** After the drives. */
  carryOpenFile(state: Carrier, existing: OpenFile | undefined): OpenFile {
    const granted = {
      drive: state.given("drive", existing?.drive),
      disk: state.choice("disk", existing?.disk, this.#drives.disks) as Disk,
      entry: state.given("entry", existing?.entry),
      level: state.given("level", existing?.level),
    };
    const isNew = state.given("isNew", existing?.isNew);
    const file = existing ?? new OpenFile(granted, () => this.today(), isNew);
    file.carry(state);
    return file;
  }

  *#drivesFor({ drive }: Filespec): Task<Mounted[]> {
    return drive === undefined ? yield* this.#drives.openAll() : [yield* this.#drives.open(drive)];
  }

  #newAttributes({ password }: Filespec): Partial<Attributes> {
    const hash = passwordHash(password);
    return { updateHash: hash, accessHash: hash, date: this.today() };
  }

  #grant(found: Found, { password }: Filespec, needed: number): Granted {
    const { memory, at } = this.#computer;
    const isUnchecked = (this.sm0 & OpenFlag.ignorePasswords) !== 0;
    const others = this.sm0 & ~(OpenFlag.ignorePasswords | OpenFlag.executeOnly);
    const level = isUnchecked ? Level.full : levelFor(found.entry, passwordHash(password));
    memory.writeByte(at.SM0, others | (level >= Level.exec ? OpenFlag.executeOnly : 0));
    requireLevel(level, needed);
    return { ...found, level };
  }
}

/** Another DOS's disk has a BASIC/CMD and the like that cannot run here, and must not hide ours. */
function inOrderForPrograms(drives: readonly Mounted[]): Mounted[] {
  const isEarly = ({ drive }: Mounted): boolean => drive === 0 || drive === SYSTEM_DISK_DRIVE;
  return [...drives.filter(isEarly), ...drives.filter((mounted) => !isEarly(mounted))];
}

function firstWith(drives: readonly Mounted[], spec: Filespec): Found | undefined {
  const holders = drives.flatMap(({ drive, disk, directory }) => {
    const entry = directory.find(fileNameOf(spec));
    return entry ? [{ drive, disk, entry }] : [];
  });
  return holders[0];
}

function firstWritable(drives: readonly Mounted[]): Mounted {
  const writable = drives.find(({ disk }) => !disk.isWriteProtected);
  if (!writable) {
    throw new DosError(DosCode.writeProtected);
  }
  return writable;
}

function requireWritable({ isWriteProtected }: Mounted["disk"]): void {
  if (isWriteProtected) {
    throw new DosError(DosCode.writeProtected);
  }
}
