// A terminal whose board is kept on the master, and can be taken up again anywhere.
import { CloseCode, type BoardTicket, type Connect, type TakenBoard } from "#protocol";
import { Carrier, type CarriedState } from "./board/carrier.ts";
import type { VideoFrame } from "./board/video.ts";
import { linesOfFrame } from "./crt/frame-painter.ts";
import type { CrtName } from "./crt/index.ts";
import { ScreenRecord } from "./crt/screen-record.ts";
import { fetchLateModules } from "./firmware.ts";
import { digestOf } from "./saving/digest.ts";
import { freeze, thaw, type Frozen } from "./saving/frozen.ts";
import { Diverged, JournalDoor, type Entry } from "./saving/journal-door.ts";
import { Saver, type SavedBoard, type SaverHost, type SavingState } from "./saving/saver.ts";
import { SaveSeries, type Save } from "./saving/saves.ts";
import { isWaitingForKey } from "./slave-status.ts";
import { Terminal, type TerminalHost, type TerminalSettings } from "./terminal.ts";

export type { SavingState };

/** Raise this when a journal or a checkpoint could be misread without any sign of it. */
const FORMAT = 1;

const CANNOT_GO_ON = {
  behind: "The master could not save its last moments, so this board cannot go on.",
  otherRelease: "Another release of mdzos saved this board, and this one cannot go on with it.",
} as const;

export interface SavingHost extends TerminalHost, SaverHost {
  savingChanged?(state: SavingState): void;
}

/** What a board keeps from its first terminal, wherever it goes on. */
interface Origin {
  readonly hasViewer: boolean;
  readonly crt: CrtName;
}

interface Notes extends Origin {
  readonly format: number;
  readonly lateModules: string[];
  /** What a replay must come to. */
  readonly fingerprint: string;
}

interface Taken {
  readonly board: TakenBoard;
  readonly series: SaveSeries;
  readonly origin: Origin;
  /** The turn in which the board was made, unless a checkpoint has taken its place. */
  readonly start: Entry | undefined;
  readonly journal: Entry[];
}

export class CannotGoOn extends Error {
  constructor(
    message: string,
    readonly lastScreen: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

function plainText(lines: readonly string[]): string {
  return lines.join("\n").trimEnd();
}

export class SavedTerminal {
  readonly terminal: Terminal;
  readonly #host: SavingHost;
  readonly #origin: Origin;
  readonly #door: JournalDoor;
  readonly #saver: Saver;
  readonly #record = new ScreenRecord();
  readonly #settings: TerminalSettings;
  /** Undefined for a new board. */
  readonly #awayMs: number | undefined;
  #isMade = false;
  #isMuted = true;

  private constructor(
    host: SavingHost,
    connect: Connect,
    settings: TerminalSettings,
    taken?: Taken,
  ) {
    const hasViewer = host.writeUntranslated === undefined;
    const early: Entry[] = [];
    this.#host = host;
    this.#origin = taken?.origin ?? { hasViewer, crt: settings.crt };
    this.#settings = settings;
    this.#awayMs = taken?.board.ageMs;
    this.#saver = new Saver(host, connect, this.#asSavedBoard(), taken);
    this.#door = new JournalDoor(host, this.#saver.line.connect, !!taken, (entry) =>
      this.#isMade ? this.#saver.note(entry) : early.push(entry),
    );
    if (taken?.start) {
      this.#door.expect(taken.start);
    }
    const saving = { ...this.#origin, door: this.#door, shown: this.#noteShown.bind(this) };
    this.terminal = this.#door.start(
      () => new Terminal(this.#mutable(), connect, settings, saving),
    );
    this.#isMade = true;
    early.forEach((entry) => this.#saver.note(entry));
  }

  /**
   * A new board, or a saved one as it was left. The host hears nothing until it calls `begin`.
   * Throws `CannotGoOn`, and then leaves the saved board as it was.
   */
  static async open(
    host: SavingHost,
    connect: Connect,
    settings: TerminalSettings,
    board: BoardTicket | TakenBoard,
  ): Promise<SavedTerminal> {
    const ticket = { id: board.id, copy: board.copy };
    const connectAsBoard: Connect = (listener, resumeKey) => connect(listener, resumeKey, ticket);
    return "bytes" in board
      ? SavedTerminal.#takeUp(host, connectAsBoard, settings, board)
      : new SavedTerminal(host, connectAsBoard, settings);
  }

  static async #takeUp(
    host: SavingHost,
    connect: Connect,
    settings: TerminalSettings,
    board: TakenBoard,
  ): Promise<SavedTerminal> {
    const series = new SaveSeries();
    try {
      const saves = series.unpack(board.bytes);
      const notes = saves.at(-1)?.notes as Notes;
      if (board.isBehind || notes.format !== FORMAT) {
        throw new Diverged("It must not be replayed.");
      }
      const journal = saves.flatMap((save) => thaw(save.journal) as Entry[]);
      const checkpoint = saves[0]?.checkpoint;
      const start = checkpoint ? undefined : journal.shift();
      const origin = { hasViewer: notes.hasViewer, crt: notes.crt };
      await fetchLateModules(notes.lateModules);
      const saved = new SavedTerminal(host, connect, settings, {
        board,
        series,
        journal,
        origin,
        start,
      });
      await saved.#replay(checkpoint, journal, notes);
      return saved;
    } catch (cause) {
      const message = board.isBehind ? CANNOT_GO_ON.behind : CANNOT_GO_ON.otherRelease;
      throw new CannotGoOn(message, plainText(series.screen), { cause });
    }
  }

  get saving(): SavingState {
    return this.#saver.state;
  }

  /** The screen as plain text. */
  get screenText(): string {
    return plainText(this.#screenLines());
  }

  begin(): void {
    const host = this.#host;
    this.#isMuted = false;
    host.savingChanged?.(this.saving);
    if (this.#awayMs === undefined) {
      return;
    }
    if (host.writeUntranslated) {
      host.writeTranscript?.(this.screenText);
    }
    this.#door.goLive(this.#awayMs);
    this.terminal.slave.rejoin();
    this.terminal.redraw(this.#record.redraw());
    this.terminal.configure(this.#settings);
  }

  /** For a moment after which the host may be gone. */
  saveNow(): void {
    this.#saver.save();
  }

  /** Stops here, and leaves the board on the master for later. One that was never used just leaves. */
  putAway(): void {
    if (this.saving === "unused") {
      return this.end();
    }
    this.#saver.save();
    this.#saver.line.close(CloseCode.comingBack, "");
    this.#stop();
  }

  /** Leaves the master, which forgets the board. */
  end(): void {
    const { line } = this.#saver;
    if (this.saving !== "unused") {
      line.forget(true);
    }
    line.passesAtOnce = true;
    this.#stop();
  }

  #stop(): void {
    this.#door.shut();
    this.#saver.stop();
    this.terminal.dispose();
  }

  async #replay(checkpoint: Frozen | undefined, journal: Entry[], notes: Notes): Promise<void> {
    if (checkpoint) {
      Carrier.restore({ carry: (state) => this.#carry(state) }, thaw(checkpoint) as CarriedState);
    }
    for (const entry of journal) {
      await this.#door.replay(entry);
    }
    if (this.#fingerprint() !== notes.fingerprint) {
      throw new Diverged("The replay has come to another state.");
    }
  }

  #carry(state: Carrier): void {
    state.parts({ terminal: this.terminal, record: this.#record });
    this.#door.carry(state, this.terminal.slave.timerCount);
  }

  #fingerprint(): string {
    const { scheduler, memory } = this.terminal.slave.machine;
    return [scheduler.tStates, digestOf(memory.bytes), this.#door.sent.value].join();
  }

  #screenLines(): string[] {
    const { frame } = this.terminal;
    return frame ? linesOfFrame(frame) : this.#record.lines;
  }

  #noteShown(shown: string | VideoFrame | undefined): void {
    if (typeof shown === "string") {
      this.#record.write(shown);
    }
    this.#saver.noteOutput();
  }

  #describe(): Pick<Save, "screen" | "notes"> {
    const notes: Notes = {
      ...this.#origin,
      format: FORMAT,
      lateModules: this.terminal.slave.lateModules,
      fingerprint: this.#fingerprint(),
    };
    return { screen: this.#screenLines(), notes };
  }

  #asSavedBoard(): SavedBoard {
    return {
      isIdle: () => isWaitingForKey(this.terminal.slave.machine),
      isAtRest: () => this.terminal.slave.machine.scheduler.isAtRest,
      servant: () => this.terminal.slave.status.servant ?? "",
      seekRest: () => this.terminal.slave.seekRest(),
      checkpoint: () => freeze(Carrier.save({ carry: (state) => this.#carry(state) })),
      describe: () => this.#describe(),
      savingChanged: (state) => this.#noteSaving(state),
    };
  }

  /** A copy that has moved stands still for good, with its screen as it was. */
  #noteSaving(state: SavingState): void {
    if (state === "moved") {
      this.#door.shut();
    }
    if (!this.#isMuted) {
      this.#host.savingChanged?.(state);
    }
  }

  #mutable(): TerminalHost {
    const host = this.#host;
    const unlessMuted = <Value>(tell: ((value: Value) => void) | undefined): typeof tell =>
      tell && ((value: Value): void => void (this.#isMuted || tell.call(host, value)));
    return {
      now: () => host.now(),
      schedule: (callback, delayMs) => host.schedule(callback, delayMs),
      hostColumns: host.hostColumns,
      write: (text) => this.#isMuted || host.write(text),
      statusChanged: (status) => this.#isMuted || host.statusChanged(status),
      writeUntranslated: unlessMuted(host.writeUntranslated),
      writeTranscript: unlessMuted(host.writeTranscript),
      drawFrame: unlessMuted(host.drawFrame),
      crtChanged: unlessMuted(host.crtChanged?.bind(host)),
      columnsChanged: unlessMuted(host.columnsChanged?.bind(host)),
      fault: unlessMuted(host.fault?.bind(host)),
    };
  }
}
