// The lines that SUBMIT has left to run. They wait in $$$.SUB on the first drive, a record each and
// the last one first, where other programs look for them and add to them.
import { At } from "#disk-store/formats/cpm/entry";
import { RECORD_SIZE, RECORDS_PER_EXTENT } from "#disk-store/formats/cpm/geometry";
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { DiskSystem } from "../bdos/disk-system.ts";
import { ignoringDiskErrors } from "../bios/mounts.ts";
import { Fcb } from "../files/fcb.ts";
import { erase, setAttributes } from "../files/naming.ts";
import { readSequential, writeSequential } from "../files/records.ts";
import { FAILED, type UserArea } from "../files/user-area.ts";
import { close, make } from "../files/writing.ts";

const FILE_NAME = "$$$.SUB";
/** The format has one extent. */
const MAX_LINES_IN_FILE = RECORDS_PER_EXTENT - 1;
/** Stops a batch that submits itself before its last line from growing for ever. */
export const MAX_BATCH_LINES = 4096;
/** A board's own $$$.SUB is a scratch file. On one that was put on the disk, this says that it is begun. */
const BEGUN = At.name;

function lineIn(record: Uint8Array | number): string | undefined {
  if (typeof record === "number") {
    return undefined;
  }
  const [length = 0] = record;
  return textOf(record.subarray(1, 1 + length));
}

function recordOf(line: string): Uint8Array {
  const record = new Uint8Array(RECORD_SIZE);
  record.set([line.length, ...bytesOf(line)]);
  return record;
}

export class Batch {
  /** Whether programs that read a line get it from here too: XSUB. */
  feedsPrograms = false;

  readonly #disks: DiskSystem;
  /** Lines that could not go in the file, as when the drive is full or read-only. */
  #held: string[] = [];
  #hasBegunFile = false;

  constructor(disks: DiskSystem) {
    this.#disks = disks;
  }

  /** Puts the lines before any that are waiting. False if that makes too many. */
  *submit(newLines: readonly string[]): Task<boolean> {
    const waiting = (yield* this.#withFile(readAll)) ?? [];
    const lines = [...newLines, ...waiting, ...this.#held];
    if (lines.length > MAX_BATCH_LINES) {
      return false;
    }
    yield* this.#withFile(erase);
    const isFiled =
      lines.length <= MAX_LINES_IN_FILE && (yield* this.#onDrive((area) => create(area, lines)));
    this.#held = isFiled ? [] : lines;
    return true;
  }

  *takeLine(): Task<string | undefined> {
    const line = (yield* this.#withFile(takeLast)) ?? this.#held.shift();
    if (line === undefined) {
      yield* this.abandon();
    }
    return line;
  }

  *takeLineForProgram(): Task<string | undefined> {
    return this.feedsPrograms ? yield* this.takeLine() : undefined;
  }

  *abandon(): Task<void> {
    yield* this.#withFile(erase);
    this.#held = [];
    this.#hasBegunFile = false;
    this.feedsPrograms = false;
  }

  carry(state: Carrier): void {
    state.fields(this, "feedsPrograms");
    this.#held = state.value("held", this.#held);
    this.#hasBegunFile = state.value("hasBegunFile", this.#hasBegunFile);
  }

  *#onDrive<Result>(work: (area: UserArea) => Task<Result>): Task<Result | undefined> {
    const disks = this.#disks;
    if (!(yield* disks.mounts.find(disks.firstDrive))) {
      return undefined;
    }
    return yield* ignoringDiskErrors(
      disks.use(disks.firstDrive, function* (area) {
        return area.isProtected ? undefined : yield* work(area);
      }),
    );
  }

  /** Undefined if there is no file for this board. */
  #withFile<Result>(work: (area: UserArea, fcb: Fcb) => Task<Result>): Task<Result | undefined> {
    return this.#onDrive((area) => this.#open(area, work));
  }

  *#open<Result>(
    area: UserArea,
    work: (area: UserArea, fcb: Fcb) => Task<Result>,
  ): Task<Result | undefined> {
    const fcb = Fcb.named(0, FILE_NAME);
    if (area.openExtent(fcb) === FAILED || fcb.hasAttribute(At.readOnly)) {
      return undefined;
    }
    if (!fcb.hasAttribute(BEGUN)) {
      fcb.setAttribute(BEGUN, true);
      yield* setAttributes(area, fcb);
    } else if (!this.#hasBegunFile) {
      yield* erase(area, fcb);
      return undefined;
    }
    this.#hasBegunFile = true;
    return yield* work(area, fcb);
  }
}

function* readAll(area: UserArea, fcb: Fcb): Task<string[]> {
  const lines: string[] = [];
  for (let left = fcb.recordCount; left > 0; left--) {
    lines.unshift(lineIn(yield* readSequential(area, fcb)) ?? "");
  }
  return lines;
}

function* takeLast(area: UserArea, fcb: Fcb): Task<string | undefined> {
  if (fcb.recordCount === 0) {
    return undefined;
  }
  fcb.currentRecord = fcb.recordCount - 1;
  const line = lineIn(yield* readSequential(area, fcb));
  fcb.recordCount--;
  fcb.isModified = true;
  yield* close(area, fcb);
  return line;
}

/** False, and no file, if there is no room. */
function* create(area: UserArea, lines: readonly string[]): Task<boolean> {
  const fcb = Fcb.named(0, FILE_NAME);
  let isSound = area.find(fcb) === undefined && (yield* make(area, fcb)) !== FAILED;
  if (!isSound) {
    return false;
  }
  for (const line of lines.toReversed()) {
    isSound &&= (yield* writeSequential(area, fcb, recordOf(line))) === 0;
  }
  yield* isSound ? close(area, fcb) : erase(area, fcb);
  return isSound;
}
