// A file is copied once for a run of writes. docs/undelete.md says what a run is.
import { SECTOR_SIZE } from "#protocol";
import type { FileChange, OutlinedFile } from "./outline.ts";

const PAUSE_MS = 1000;
const LONGEST_RUN_MS = 60 * 60 * 1000;
/** All of a board's memory, and so whatever a SAVE writes. */
const SMALL_FILE_SECTORS = 0x10000 / SECTOR_SIZE;

export class Run {
  /** The version that has the file as it was before the run. A file that is new has none. */
  readonly versionId: number | undefined;
  readonly #started: number;
  #lastWritten: number;
  #writes = 0;
  /** The file's start has been written again, with the bytes that it had. */
  #isOver = false;

  constructor(now: number, versionId?: number) {
    this.versionId = versionId;
    this.#started = now;
    this.#lastWritten = now;
  }

  get hasWritten(): boolean {
    return this.#writes > 0;
  }

  noteWrite(now: number): void {
    this.#lastWritten = now;
    this.#writes++;
  }

  /** The pause goes on, since MULTIDOS extends a file before it saves over it. */
  noteResized(): void {
    this.#writes++;
  }

  end(): void {
    this.#isOver = true;
  }

  /** Whether its version still has all that the file holds. */
  isUntouched(now: number): boolean {
    return !this.hasWritten && !this.#hasEnded(now);
  }

  /** Whether a write belongs to it. */
  takesIn(file: OutlinedFile, isFromStart: boolean, now: number): boolean {
    if (this.#hasEnded(now)) {
      return false;
    }
    if (now - this.#lastWritten < PAUSE_MS) {
      return true;
    }
    if (this.versionId === undefined) {
      return false;
    }
    // A database's header is written again and again, and little else of it is.
    const isWorthCopying = file.sectors <= SMALL_FILE_SECTORS || 2 * this.#writes >= file.sectors;
    return !(isFromStart && this.hasWritten && isWorthCopying);
  }

  #hasEnded(now: number): boolean {
    return this.#isOver || Math.abs(now - this.#started) >= LONGEST_RUN_MS;
  }
}

/** Whether a change to a file's entries loses something that its run has no copy of. */
export function needsCopy(
  { file, effect }: FileChange,
  run: Run | undefined,
  now: number,
): boolean {
  switch (effect) {
    case "erased":
    case "partlyErased":
      return run?.versionId === undefined || !run.isUntouched(now);
    case "replaced":
      return true;
    case "rewritten":
      return !run?.takesIn(file, true, now) || run.hasWritten;
    case "truncated":
      return !run?.takesIn(file, true, now);
    default:
      return false;
  }
}
