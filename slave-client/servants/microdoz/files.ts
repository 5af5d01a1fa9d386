// The slave's drives as MicroDoZ sees them: a default drive, an attribute field, and directories.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { changeDirectory } from "#disk-store/formats/microdoz/changes";
import { FileType, type Entry } from "#disk-store/formats/microdoz/directory";
import { matchEntries } from "#disk-store/formats/microdoz/names";
import type { DirectoryImage } from "#disk-store/formats/volume";
import { DiskCode, LOGICAL_DRIVES, type DiskTableEntry } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Executive } from "../../executive/executive.ts";
import type { FifoVolume } from "../../executive/fifo-volume.ts";
import { PageZero } from "./memory-map.ts";

/** `NAME,drive` as it was given. */
export interface FileName {
  readonly name: string;
  readonly drive: number | undefined;
}

export interface FoundFile {
  readonly drive: number;
  readonly volume: FifoVolume;
  readonly entry: Entry;
}

export class Files {
  /** Set by AF. */
  attribute = 0;

  readonly #executive: Executive;
  /** By disk table entry, so that a new assignment starts with none. */
  readonly #directories = new WeakMap<DiskTableEntry, DirectoryImage>();

  constructor(executive: Executive) {
    this.#executive = executive;
  }

  get defaultDrive(): number {
    return this.#executive.machine.memory.readByte(PageZero.defaultDrive);
  }

  set defaultDrive(drive: number) {
    this.#executive.machine.memory.writeByte(PageZero.defaultDrive, drive);
  }

  /** The drive's sectors, whatever they hold. */
  *open(drive: number): Task<FifoVolume> {
    this.#assignment(drive);
    return yield* this.#executive.drives.open(drive);
  }

  *openToWrite(drive: number): Task<FifoVolume> {
    if (this.#assignment(drive).readOnly) {
      throw new DiskError(DiskCode.writeProtected, this.#whyReadOnly(drive));
    }
    return yield* this.open(drive);
  }

  /** The directory as it is now. */
  *directory(drive: number): Task<Uint8Array> {
    const volume = yield* this.open(drive);
    const assignment = this.#assignmentWithFiles(drive);
    const image = yield* volume.readDirectory(this.#directories.get(assignment));
    this.#directories.set(assignment, image);
    return image.bytes;
  }

  /** The directory as it was last seen, which costs no round trip. */
  lastDirectory(drive: number): Uint8Array | undefined {
    return this.#directories.get(this.#assignment(drive))?.bytes;
  }

  /** See `changeDirectory`. */
  *change(
    drive: number,
    change: (directory: Uint8Array, volume: FifoVolume) => Uint8Array,
  ): Task<Uint8Array> {
    const volume = yield* this.openToWrite(drive);
    const assignment = this.#assignmentWithFiles(drive);
    const known = this.#directories.get(assignment);
    const image = yield* changeDirectory(volume, (bytes) => change(bytes, volume), known);
    this.#directories.set(assignment, image);
    return image.bytes;
  }

  /** The files that the name stands for; a refusal if there are none. */
  match(directory: Uint8Array, { name, drive = this.defaultDrive }: FileName): [Entry, ...Entry[]] {
    const [first, ...others] = matchEntries(directory, name, this.attribute);
    if (!first) {
      throw new RefusedError("missing", `There is no file ${name} on drive ${drive}`);
    }
    return [first, ...others];
  }

  /** The first file that the name stands for. */
  *find(file: FileName): Task<FoundFile> {
    const drive = file.drive ?? this.defaultDrive;
    const [entry] = this.match(yield* this.directory(drive), file);
    return { drive, volume: yield* this.open(drive), entry };
  }

  /** A type 1 file. With no drive named, SYSTEM is tried after the default drive. */
  *findProgram({ name, drive }: FileName): Task<FoundFile | undefined> {
    const { drives } = this.#executive;
    const usual = [this.defaultDrive, drives.systemDrive ?? 0].filter(
      (candidate) => drives.status(candidate)?.kind === "microdoz",
    );
    for (const candidate of drive === undefined ? usual : [drive]) {
      const entries = matchEntries(yield* this.directory(candidate), name, this.attribute);
      const entry = entries.find(({ type }) => type === FileType.machineCode);
      if (entry) {
        return { drive: candidate, volume: yield* this.open(candidate), entry };
      }
    }
    return undefined;
  }

  carry(state: Carrier): void {
    state.fields(this, "attribute");
    for (const drive of LOGICAL_DRIVES) {
      const entry = this.#executive.drives.entry(drive);
      const image = state.value(`directory ${drive}`, entry && this.#directories.get(entry));
      if (entry && image) {
        this.#directories.set(entry, image);
      }
    }
  }

  #assignment(drive: number): DiskTableEntry {
    const assignment = this.#executive.drives.entry(drive);
    if (!assignment) {
      throw new DiskError(DiskCode.fileError, `Drive ${drive} is not assigned`);
    }
    return assignment;
  }

  #assignmentWithFiles(drive: number): DiskTableEntry {
    const status = this.#executive.drives.status(drive);
    if (status && status.kind !== "microdoz") {
      throw new RefusedError("invalid", `${status.segmentName} is not a MicroDoZ segment`);
    }
    return this.#assignment(drive);
  }

  #whyReadOnly(drive: number): string {
    const status = this.#executive.drives.status(drive);
    return status?.kind === "microdoz"
      ? `Only an operator may write to ${status.segmentName}`
      : `Drive ${drive} is read only`;
  }
}
