// The calls that work on the directory, for one user number on one drive. Each returns what CP/M
// returns in A, and changes the FCB as CP/M does.
import { At, ATTRIBUTE_BIT, Entry, UNUSED } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE, RECORDS_PER_EXTENT } from "#disk-store/formats/cpm/geometry";
import { sameBytes } from "#disk-store/formats/volume";
import type { Task } from "#task";
import type { Change, Drive } from "./drive.ts";
import { BdosError } from "./errors.ts";
import { Fcb, WILDCARD } from "./fcb.ts";

export const FAILED = 0xff;

/** CP/M 2.2 answers 0 to 3 and later versions always 0, which some programs insist on. */
function codeFor(hasSucceeded: boolean): number {
  return hasSucceeded ? 0 : FAILED;
}

function copyOf(entry: Entry): Entry {
  return new Entry(entry.bytes.slice(0, ENTRY_SIZE));
}

export class UserArea {
  readonly drive: Drive;
  readonly user: number;
  /** By call 28, or because the drive is someone else's. */
  readonly isProtected: boolean;

  constructor(drive: Drive, user: number, isProtected = false) {
    this.drive = drive;
    this.user = user;
    this.isProtected = isProtected || drive.isReadOnly;
  }

  checkWritable(): void {
    if (this.isProtected) {
      throw new BdosError("R/O");
    }
  }

  /** What the drive knows a file's unclosed blocks by. */
  keyOf(file: Entry): string {
    return `${this.user}:${file.paddedName}`;
  }

  /** The first entry from `start` on that the FCB's name and extent match. */
  find(fcb: Fcb, start = 0): number | undefined {
    const { entries, geometry } = this.drive;
    const index = entries.findIndex(
      (entry, at) => at >= start && this.#isNamed(fcb, entry) && fcb.matchesExtent(entry, geometry),
    );
    return index < 0 ? undefined : index;
  }

  *open(fcb: Fcb): Task<number> {
    yield* this.drive.refresh();
    fcb.clearModule();
    return this.openExtent(fcb);
  }

  openExtent(fcb: Fcb): number {
    const entry = this.drive.entries[this.find(fcb) ?? -1];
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

  /** Like CP/M, this does not look for a file of the same name. */
  *make(fcb: Fcb): Task<number> {
    fcb.clearModule();
    return yield* this.makeExtent(fcb);
  }

  *makeExtent(fcb: Fcb): Task<number> {
    this.checkWritable();
    const [made] = yield* this.drive.update(() => this.#making(fcb), { willGrow: true });
    if (made) {
      fcb.bytes.set(made.bytes.subarray(At.extent), At.extent);
      fcb.isModified = false;
    }
    return codeFor(made !== undefined);
  }

  *close(fcb: Fcb): Task<number> {
    yield* this.drive.cache.flush();
    return yield* this.closeExtent(fcb);
  }

  *closeExtent(fcb: Fcb): Task<number> {
    if (!fcb.isModified || this.isProtected) {
      return 0;
    }
    let code = FAILED;
    yield* this.drive.update(() => {
      const changes = this.#closing(fcb);
      code = codeFor(changes !== undefined);
      return changes ?? [];
    });
    return code;
  }

  /** Enters a full extent and makes the next in one write, so that neither is left to do. */
  *prepareNextExtent(fcb: Fcb): Task<void> {
    const next = new Fcb(fcb.bytes.slice());
    next.extent += 1;
    const plan = (): Change[] => {
      const closing = this.#closing(fcb);
      const isNew = closing !== undefined && this.find(next) === undefined;
      return [...(closing ?? []), ...(isNew ? this.#making(next) : [])];
    };
    yield* this.drive.update(plan, { willGrow: true });
  }

  *delete(fcb: Fcb): Task<number> {
    const files: string[] = [];
    const code = yield* this.changeEach(fcb, (entry) => {
      checkNotReadOnly(entry);
      files.push(this.keyOf(entry));
      entry.user = UNUSED;
    });
    this.drive.allocation.releaseFiles(files);
    return code;
  }

  /** Like CP/M, this does not look for a file that has the new name. */
  *rename(fcb: Fcb): Task<number> {
    const newName = fcb.second.bytes.subarray(At.name, At.extent);
    return yield* this.changeEach(fcb, (entry) => {
      checkNotReadOnly(entry);
      const name = newName.map((code, at) =>
        code === WILDCARD ? entry.byteAt(At.name + at) : code,
      );
      entry.bytes.set(name, At.name);
    });
  }

  *setAttributes(fcb: Fcb): Task<number> {
    return yield* this.changeEach(fcb, (entry) => {
      for (let position = At.name; position < At.extent; position++) {
        entry.setAttribute(position, (fcb.byteAt(position) & ATTRIBUTE_BIT) !== 0);
      }
    });
  }

  /** Sets the random record to the one after the file's last. */
  *computeSize(fcb: Fcb): Task<number> {
    yield* this.drive.refresh();
    const entries = this.drive.entries.filter((entry) => this.#isNamed(fcb, entry));
    fcb.randomRecord = Math.max(0, ...entries.map((entry) => entry.endRecord));
    return codeFor(entries.length > 0);
  }

  /** Changes every entry of the files that the FCB names, or none if `change` throws. */
  *changeEach(fcb: Fcb, change: (entry: Entry) => void): Task<number> {
    this.checkWritable();
    const plan = (): Change[] =>
      this.drive.entries.flatMap((entry, index): Change[] => {
        if (!this.#isNamed(fcb, entry)) {
          return [];
        }
        const changed = copyOf(entry);
        change(changed);
        return [{ index, bytes: changed.bytes }];
      });
    // A write is guarded, and so finds out for itself whether the directory is still as it was.
    const willWrite =
      !this.drive.entries.some(
        (entry) => this.#isNamed(fcb, entry) && entry.hasAttribute(At.readOnly),
      ) && plan().some((planned) => this.drive.isChangedBy(planned));
    if (!willWrite) {
      yield* this.drive.refresh();
    }
    return codeFor((yield* this.drive.update(plan)).length > 0);
  }

  #isNamed(fcb: Fcb, entry: Entry): boolean {
    return entry.user === this.user && fcb.matchesName(entry);
  }

  /** None if the directory is full. */
  #making(fcb: Fcb): Change[] {
    const entry = copyOf(fcb);
    entry.user = this.user;
    entry.extent = fcb.extent;
    entry.bytes[At.reserved] = 0;
    entry.bytes.fill(0, At.recordCount);
    const index = this.drive.entries.findIndex(({ user }) => user === UNUSED);
    return index < 0 ? [] : [{ index, bytes: entry.bytes }];
  }

  /** Undefined if the extent cannot be closed. */
  #closing(fcb: Fcb): Change[] | undefined {
    const index = this.find(fcb) ?? -1;
    const entry = this.drive.entries[index];
    const merged = entry && this.#merge(entry, fcb);
    return merged && (sameBytes(merged.bytes, entry.bytes) ? [] : [{ index, bytes: merged.bytes }]);
  }

  /** Undefined if the two disagree about a block: the file is no longer the one that was opened. */
  #merge(entry: Entry, fcb: Fcb): Entry | undefined {
    const { geometry } = this.drive;
    const merged = copyOf(entry);
    for (const [slot, block] of fcb.blocks(geometry).entries()) {
      const listed = entry.block(geometry, slot);
      if (listed !== 0 && block !== 0 && listed !== block) {
        return undefined;
      }
      merged.setBlock(geometry, slot, listed || block);
    }
    fcb.bytes.set(merged.bytes.subarray(At.blocks), At.blocks);
    if (fcb.extent >= entry.extent) {
      merged.extent = fcb.extent;
      merged.recordCount = fcb.recordCount;
      // An imported file may count its last record's bytes here, which a write makes untrue.
      merged.bytes[At.reserved] = 0;
    }
    return merged;
  }
}

export function checkNotReadOnly(file: Entry): void {
  if (file.hasAttribute(At.readOnly)) {
    throw new BdosError("File R/O");
  }
}
