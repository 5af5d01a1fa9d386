// One user number on one drive, and how an FCB finds its file there. Here and in the files beside this
// one, a call returns what CP/M returns in A, and changes the FCB as CP/M does.
import { At, Entry } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE, RECORDS_PER_EXTENT } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import type { Drive } from "./drive.ts";
import { BdosError } from "./errors.ts";
import type { Fcb } from "./fcb.ts";
import type { FileView } from "./file-views.ts";

export const FAILED = 0xff;

/** CP/M 2.2 answers 0 to 3 and later versions always 0, which some programs insist on. */
export function codeFor(hasSucceeded: boolean): number {
  return hasSucceeded ? 0 : FAILED;
}

export function copyOf(entry: Entry): Entry {
  return new Entry(entry.bytes.slice(0, ENTRY_SIZE));
}

export function checkNotReadOnly(file: Entry): void {
  if (file.hasAttribute(At.readOnly)) {
    throw new BdosError("File R/O");
  }
}

export class UserArea {
  readonly drive: Drive;
  readonly user: number;
  /** By call 28, or because the drive can only be read. */
  readonly isProtected: boolean;
  /** For the calls on one open file that the board is not writing: that file as it was opened. */
  readonly view: FileView | undefined;

  constructor(drive: Drive, user: number, isProtected = false, view?: FileView) {
    this.drive = drive;
    this.user = user;
    this.isProtected = isProtected || drive.isReadOnly;
    this.view = view;
  }

  get entries(): readonly Entry[] {
    return this.view?.entries ?? this.drive.entries;
  }

  asSeenBy(fcb: Fcb): UserArea {
    const { drive } = this;
    const key = this.keyOf(fcb);
    const hasMoved = drive.isRelaid && !drive.files.isOwn(key);
    if (hasMoved && !drive.files.viewFor(key)) {
      drive.files.noteOpened(key);
    }
    const view = drive.files.viewFor(key, hasMoved ? undefined : fcb);
    const area = new UserArea(drive, this.user, this.isProtected, view);
    if (hasMoved) {
      area.reload(fcb);
    }
    return area;
  }

  checkWritable(): void {
    if (this.isProtected) {
      throw new BdosError("R/O");
    }
  }

  keyOf(file: Entry): string {
    return file.keyIn(this.user);
  }

  isNamed(fcb: Fcb, entry: Entry): boolean {
    return entry.user === this.user && fcb.matchesName(entry);
  }

  /** The first entry from `start` on that the FCB's name and extent match. */
  find(fcb: Fcb, start = 0): number | undefined {
    const { geometry } = this.drive;
    const index = this.entries.findIndex(
      (entry, at) => at >= start && this.isNamed(fcb, entry) && fcb.matchesExtent(entry, geometry),
    );
    return index < 0 ? undefined : index;
  }

  *open(fcb: Fcb): Task<number> {
    yield* this.drive.refresh();
    fcb.clearModule();
    const code = this.openExtent(fcb);
    if (code !== FAILED) {
      this.drive.files.noteOpened(this.keyOf(fcb));
    }
    return code;
  }

  openExtent(fcb: Fcb): number {
    const entry = this.entries[this.find(fcb) ?? -1];
    if (entry) {
      const wanted = fcb.byteAt(At.extent);
      const last = entry.byteAt(At.extent);
      fcb.bytes.set(entry.bytes.subarray(At.name), At.name);
      fcb.bytes[At.extent] = wanted;
      if (wanted !== last) {
        fcb.recordCount = wanted < last ? RECORDS_PER_EXTENT : 0;
      }
      fcb.isModified = false;
    }
    return codeFor(entry !== undefined);
  }

  /** Gives an open FCB the blocks and the length that its extent has now. */
  reload(fcb: Fcb): void {
    if (fcb.isAt(fcb.extent) && this.openExtent(fcb) === FAILED) {
      fcb.bytes.fill(0, At.recordCount, ENTRY_SIZE);
    }
  }

  /** Sets the random record to the one after the file's last. */
  *computeSize(fcb: Fcb): Task<number> {
    yield* this.drive.refresh();
    const entries = this.drive.entries.filter((entry) => this.isNamed(fcb, entry));
    fcb.randomRecord = Math.max(0, ...entries.map((entry) => entry.endRecord));
    return codeFor(entries.length > 0);
  }
}
