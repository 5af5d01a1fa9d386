// Decides when a board is saved, and when its journal gives way to a checkpoint.
//
// Two rules keep a saved board from ever repeating a write, or running on without one:
// - A save goes ahead of every frame that may change something.
// - While the latest save has such a frame unanswered, a save goes ahead of every frame. So the
//   master still has that frame's answer when a copy of the board sends it again.
import type { Connect, TakenBoard } from "#protocol";
import { NotCarried } from "../board/carrier.ts";
import type { Input } from "../board/input.ts";
import type { Timers } from "../board/timers.ts";
import { freeze, type Frozen } from "./frozen.ts";
import type { Entry } from "./journal-door.ts";
import { onlyReads } from "./reading-commands.ts";
import { SaveLine } from "./save-line.ts";
import { SaveSeries, type Save } from "./saves.ts";

/** A key is saved this soon, so that it is there before anyone can reload. The rest may wait. */
const SAVE_DELAY_MS = { afterInput: 200, otherwise: 1000 } as const;

/** A checkpoint is due when replaying the journal would take about this long. */
const LONGEST_REPLAY_MS = 600;
/** What an entry is reckoned to add to that, besides the time that the board ran. */
const REPLAY_MS = { perEntry: 0.1, perByte: 0.002 } as const;
/** After a moment that would not do, another is tried when the board has done this share more. */
const RETRY_SHARE = 1 / 16;

/** A series starts afresh at a checkpoint when it is this large, and thrice its first size. */
const LARGE_SERIES_BYTES = 1024 * 1024;
/** A board that offers no checkpoint for so long is not saved again until it does. */
const MAX_SERIES_BYTES = 24 * 1024 * 1024;
const MAX_SERIES_PIECES = 12_000;
const MAX_UNSENT_ENTRIES = 100_000;
const MAX_UNSENT_BYTES = 2 * 1024 * 1024;
/** How long to leave a master that could not store a save. */
const RETRY_MS = 5000;

const USER_INPUTS: readonly Input["type"][] = ["keys", "paste"];

/** A board that nobody has typed at is "unused", and costs the master nothing. */
export type SavingState = "unused" | "saved" | "behind" | "unsaved" | "moved";

export interface SaverHost extends Timers {
  /** Less gives more checkpoints. */
  readonly longestReplayMs?: number;
}

export interface SavedBoard {
  /** Whether it only waits for a key. */
  isIdle(): boolean;
  isAtRest(): boolean;
  servant(): string;
  seekRest(): void;
  /** Throws `NotCarried` if this moment will not do. */
  checkpoint(): Frozen;
  describe(): Pick<Save, "screen" | "notes">;
  savingChanged(state: SavingState): void;
}

function sizeOf({ arrival }: Entry): number {
  if (arrival.type === "message") {
    return arrival.message.length;
  }
  return arrival.type === "input" && "bytes" in arrival.input ? arrival.input.bytes.length : 0;
}

function costOf(entry: Entry): number {
  return entry.durationMs + REPLAY_MS.perEntry + sizeOf(entry) * REPLAY_MS.perByte;
}

export class Saver {
  readonly line: SaveLine;
  readonly #timers: Timers;
  readonly #longestReplayMs: number;
  readonly #board: SavedBoard;
  #series: SaveSeries;
  #firstSize = 0;
  /** What the master lacks: perhaps a checkpoint, and then the entries since. */
  #checkpoint: Frozen | undefined;
  #journal: Entry[] = [];
  #unsentBytes = 0;
  #replayMs = 0;
  #checkpointDueMs: number;
  #isUsed: boolean;
  #isMoved = false;
  /** Whether anything has happened that a user would miss. */
  #isDirty = false;
  #timer: { readonly due: number; readonly cancel: () => void } | undefined;
  /** The serial of the newest unanswered frame that may change something. */
  #openChange: number | undefined;
  #mustSaveFirst: boolean;
  /** Set while the journal has a gap, which only a checkpoint can mend. */
  #gap: { readonly retryAt: number; isForgotten: boolean } | undefined;
  #toldState: SavingState | undefined;

  constructor(
    host: SaverHost,
    connect: Connect,
    board: SavedBoard,
    taken?: { readonly board: TakenBoard; readonly series: SaveSeries; readonly journal: Entry[] },
  ) {
    this.#timers = host;
    this.#longestReplayMs = host.longestReplayMs ?? LONGEST_REPLAY_MS;
    this.#board = board;
    this.#series = taken?.series ?? new SaveSeries();
    this.#isUsed = taken !== undefined;
    this.#mustSaveFirst = taken !== undefined;
    const events = {
      answered: (serial: number) => this.#noteAnswer(serial),
      caughtUp: () => this.#tellState(),
      failed: () => this.#giveUp(RETRY_MS),
      moved: () => {
        this.#isMoved = true;
        this.stop();
        this.#tellState();
      },
    };
    this.line = new SaveLine(connect, events, taken?.board);
    this.#checkpointDueMs = this.#longestReplayMs;
    this.#replayMs = taken?.journal.reduce((sum, entry) => sum + costOf(entry), 0) ?? 0;
  }

  get state(): SavingState {
    if (this.#isMoved || !this.#isUsed) {
      return this.#isMoved ? "moved" : "unused";
    }
    if (this.#gap) {
      return "unsaved";
    }
    return this.#isDirty || !this.line.isCaughtUp ? "behind" : "saved";
  }

  /** The board has shown something. */
  noteOutput(): void {
    this.#isDirty = true;
  }

  /** After each of the board's turns, and before its frames go out. */
  note(entry: Entry): void {
    const { arrival } = entry;
    const isTyped = arrival.type === "input" && USER_INPUTS.includes(arrival.input.type);
    this.#isUsed ||= isTyped;
    this.#isDirty ||= isTyped || !this.#board.isIdle();
    this.#add(entry);
    const isDue = arrival.type === "timer" && this.#isCheckpointDue;
    const hasCheckpoint = isDue && this.#board.isAtRest() && this.#tryCheckpoint();
    if (this.#noteFrames() || (hasCheckpoint && this.#isDirty)) {
      this.save();
    }
    this.line.release();
    if (this.#isDirty) {
      this.#saveWithin(isTyped ? SAVE_DELAY_MS.afterInput : SAVE_DELAY_MS.otherwise);
    }
    this.#tellState();
    if (isDue && !this.#board.isAtRest()) {
      this.#board.seekRest();
    }
  }

  /** Sends all that the master lacks, if it is there to take it. */
  save(): void {
    this.stop();
    if (!this.#isUsed || !this.line.isAttached) {
      return;
    }
    if (this.#gap && !this.#gap.isForgotten) {
      this.#gap.isForgotten = true;
      this.line.forget(false);
    } else if (!this.#gap && (this.#checkpoint || this.#journal.length > 0)) {
      this.#send();
    }
    this.#tellState();
  }

  /** Drops the timer, until the next turn. */
  stop(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  get #isCheckpointDue(): boolean {
    return (
      this.#replayMs >= this.#checkpointDueMs && this.#timers.now() >= (this.#gap?.retryAt ?? 0)
    );
  }

  #add(entry: Entry): void {
    this.#replayMs += costOf(entry);
    if (!this.#gap) {
      this.#unsentBytes += sizeOf(entry);
      if (this.#journal.push(entry) > MAX_UNSENT_ENTRIES || this.#unsentBytes > MAX_UNSENT_BYTES) {
        this.#giveUp(0);
      }
    }
  }

  /** Whether a save must go ahead of this turn's frames. */
  #noteFrames(): boolean {
    const frames = this.line.held;
    const change = frames.findLast(({ command }) => !onlyReads(command));
    this.#openChange = change?.serial ?? this.#openChange;
    this.#isDirty ||= frames.length > 0;
    const isUnsafe = change !== undefined || this.#mustSaveFirst || this.#gap !== undefined;
    return frames.length > 0 && isUnsafe;
  }

  #noteAnswer(serial: number): void {
    if (serial >= (this.#openChange ?? Infinity)) {
      this.#openChange = undefined;
    }
  }

  #tryCheckpoint(): boolean {
    try {
      this.#checkpoint = this.#board.checkpoint();
    } catch (error) {
      if (error instanceof NotCarried) {
        this.#checkpointDueMs = this.#replayMs + RETRY_SHARE * this.#longestReplayMs;
        return false;
      }
      throw error;
    }
    if (this.#gap || this.#series.size > Math.max(LARGE_SERIES_BYTES, 3 * this.#firstSize)) {
      this.#series = new SaveSeries();
    }
    this.#isDirty ||= this.#gap !== undefined;
    this.#gap = undefined;
    this.#dropJournal();
    this.#replayMs = 0;
    this.#checkpointDueMs = this.#longestReplayMs;
    return true;
  }

  #send(): void {
    const series = this.#series;
    const startsSeries = series.size === 0;
    const journal = freeze(this.#journal);
    const bytes = series.pack({ checkpoint: this.#checkpoint, journal, ...this.#board.describe() });
    this.#firstSize = startsSeries ? series.size : this.#firstSize;
    this.#checkpoint = undefined;
    this.#dropJournal();
    this.#isDirty = false;
    this.#mustSaveFirst = this.#openChange !== undefined;
    this.line.sendSave(bytes, startsSeries, this.#board.servant());
    if (series.size > MAX_SERIES_BYTES || this.line.pieces > MAX_SERIES_PIECES) {
      this.#giveUp(0);
    }
  }

  #dropJournal(): void {
    this.#journal = [];
    this.#unsentBytes = 0;
  }

  #giveUp(delayMs: number): void {
    this.#gap = { retryAt: this.#timers.now() + delayMs, isForgotten: false };
    this.#checkpoint = undefined;
    this.#dropJournal();
    this.#checkpointDueMs = 0;
    this.#tellState();
  }

  #saveWithin(delayMs: number): void {
    const due = this.#timers.now() + delayMs;
    const canSave = this.#isUsed && this.line.isAttached && !this.#gap;
    if (canSave && due < (this.#timer?.due ?? Infinity)) {
      this.stop();
      this.#timer = { due, cancel: this.#timers.schedule(() => this.save(), delayMs) };
    }
  }

  #tellState(): void {
    const { state } = this;
    if (state !== this.#toldState) {
      this.#toldState = state;
      this.#board.savingChanged(state);
    }
  }
}
