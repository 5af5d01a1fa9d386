// A board on this process's standard streams. At a terminal it is interactive, behind a period CRT.
// With input from a pipe it is typed at a line at a time, and ends when that is spent and it waits.
import { constants } from "node:os";
import { bytesOf, type Connect } from "#protocol";
import type { SavedTerminal, SavingHost } from "../../saved-terminal.ts";
import type { SlaveStatus } from "../../slave.ts";
import { Terminal, type TerminalSettings } from "../../terminal.ts";
import { ESCAPE_HINT } from "./escape-key.ts";
import { interactiveKeys } from "./interactive-keys.ts";
import { HALTED, keystrokesOf, plainTextOf } from "./piped-input.ts";
import { ScriptRules, type ScriptOptions } from "./script-rules.ts";
import { nodeTimers } from "./timers.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const SIGNAL_EXIT_BASE = 128;
/** A boot that says more than this is saying something worth seeing. */
const MAX_HIDDEN_BOOT_TEXT = 4096;

const MOVED = "This board has been taken up in another terminal, or ended there.";
const NOT_SAVED = "The master is not keeping this board at present.";
const PUT_AWAY = 'The master keeps the board. "mdzos attach --resume" goes on with it.';

export interface ConsoleOptions {
  readonly connect: Connect;
  readonly settings: TerminalSettings;
  /** Typed first, when the board first waits. */
  readonly firstLine?: string;
  /** Leaves the sign-on out of piped output, down to the first prompt. */
  readonly hidesBoot?: boolean;
  readonly script?: ScriptOptions;
  /** For a board that the master keeps. */
  readonly openSaved?: (host: SavingHost) => Promise<SavedTerminal>;
}

function notify(message: string): void {
  process.stderr.write(process.stderr.isTTY ? `\r\n[${message}]\r\n` : `mdzos: ${message}\n`);
}

class ConsoleSession {
  /** Whether the board is to stay on the master when this ends. */
  isKept = false;
  #terminal!: Terminal;
  #saved: SavedTerminal | undefined;
  readonly #end: (outcome: number | Error) => void;
  readonly #rules: ScriptRules;
  readonly #pipedInput = process.stdin.isTTY
    ? undefined
    : keystrokesOf(process.stdin, (message) => this.#notify(message));
  readonly #repaint = (): void => this.#terminal.repaintFrame();
  readonly #hasCommand: boolean;
  #firstLine: string | undefined;
  #bootText: string | undefined;
  #isReadingInput = false;
  #hasWaited = false;
  #link: SlaveStatus["link"] = "connecting";

  constructor(options: ConsoleOptions, end: (outcome: number | Error) => void) {
    const { isTTY } = process.stdout;
    this.#end = end;
    this.#rules = new ScriptRules(options.script ?? {}, end, notify);
    this.#firstLine = options.firstLine;
    this.#hasCommand = options.firstLine !== undefined;
    this.#bootText = options.hidesBoot && !isTTY ? "" : undefined;
  }

  async open({ connect, settings, openSaved }: ConsoleOptions): Promise<void> {
    const { isTTY } = process.stdout;
    const host: SavingHost = {
      ...nodeTimers,
      write: (text) => isTTY && this.#write(text),
      writeUntranslated: isTTY ? undefined : (bytes) => this.#writePlain(plainTextOf(bytes)),
      writeTranscript: (text) => this.#writePlain(text),
      statusChanged: (status) => this.#follow(status),
      savingChanged: (state) =>
        state === "moved"
          ? this.#end(new Error(MOVED))
          : state === "unsaved" && this.#notify(NOT_SAVED),
      commandEvent: (event) => this.#rules.hear(event),
      hostColumns: process.stdout.columns,
      fault: (error) => this.#end(error instanceof Error ? error : new Error(String(error))),
    };
    this.#saved = await openSaved?.(host);
    this.#terminal = this.#saved?.terminal ?? new Terminal(host, connect, settings);
    process.stdout.on("resize", this.#repaint);
    if (!this.#pipedInput) {
      this.#listenToKeyboard();
    }
    this.#saved?.begin();
  }

  close(): void {
    this.#rules.close();
    process.stdout.off("resize", this.#repaint);
    if (!this.#saved) {
      this.#terminal.dispose();
    } else if (this.isKept) {
      this.#saved.putAway();
    } else {
      this.#saved.end();
    }
    if (process.stdin.isTTY) {
      process.stdin.setRawMode(false);
    }
    process.stdin.destroy();
    if (process.stdout.isTTY) {
      process.stdout.write("\n");
    }
  }

  #notify(message: string): void {
    if (this.#terminal.isShowingFrames && process.stderr.isTTY) {
      this.#terminal.notify(message);
    } else {
      notify(message);
    }
  }

  #write(text: string): void {
    if (this.#rules.hidesOutput) {
      return;
    }
    if (!process.stdout.write(text) && process.stdout.listenerCount("drain") === 0) {
      this.#terminal.slave.setDisplayBusy(true);
      process.stdout.once("drain", () => this.#terminal.slave.setDisplayBusy(false));
    }
  }

  #writePlain(text: string): void {
    if (this.#bootText === undefined) {
      this.#write(text);
    } else {
      this.#bootText = (this.#bootText + text).slice(-MAX_HIDDEN_BOOT_TEXT);
    }
  }

  #follow(status: SlaveStatus): void {
    if (status.link === "refused") {
      return this.#end(new Error(status.reason));
    }
    if (status.link === "reconnecting" && this.#link !== "reconnecting") {
      this.#notify(`Waiting for the master. ${status.reason}`.trim());
    }
    if (status.isHalted && this.#pipedInput) {
      return this.#end(new Error(HALTED));
    }
    this.#link = status.link;
    if (status.isWaitingForKey) {
      this.#showPrompt();
    }
    // Input is kept in hand, since a program that prints as it waits never shows as waiting.
    this.#hasWaited ||= status.isWaitingForKey;
    if (status.isWaitingForKey || (this.#hasWaited && !status.isPasting)) {
      this.#feed().catch(this.#end);
    }
  }

  #showPrompt(): void {
    if (this.#bootText !== undefined) {
      const [prompt = ""] = /[ -~]*[\r\n]*$/.exec(this.#bootText) ?? [];
      this.#bootText = undefined;
      this.#write(prompt);
    }
  }

  async #feed(): Promise<void> {
    const { slave } = this.#terminal;
    if (this.#firstLine !== undefined) {
      slave.paste(bytesOf(`${this.#firstLine}\r`));
      this.#firstLine = undefined;
    } else if (this.#pipedInput && !this.#isReadingInput) {
      this.#isReadingInput = true;
      const next = await this.#pipedInput.next();
      this.#isReadingInput = false;
      if (!next.done) {
        slave.paste(next.value);
      } else if (slave.status.isWaitingForKey) {
        this.#end(this.#rules.exitStatus);
      }
    } else if (
      !this.#pipedInput &&
      this.#hasCommand &&
      this.#rules.isOver &&
      slave.status.isWaitingForKey
    ) {
      this.#end(this.#rules.exitStatus);
    }
  }

  #listenToKeyboard(): void {
    const putAway = (): void => {
      this.isKept = true;
      this.#notify(PUT_AWAY);
      this.#end(0);
    };
    const commands = {
      q: () => this.#end(this.#rules.exitStatus),
      ...(this.#saved && { d: putAway }),
    };
    const hint = this.#saved ? `${ESCAPE_HINT} D leaves the board for later.` : ESCAPE_HINT;
    const feed = interactiveKeys(this.#terminal, {
      commands,
      notify: (message) => this.#notify(message),
      hint,
    });
    if (!this.#rules.hidesOutput) {
      notify(hint);
    }
    process.stdin.setRawMode(true).setEncoding("utf8");
    process.stdin.on("data", feed).on("end", () => {
      this.isKept = true;
      this.#end(0);
    });
  }
}

/** Resolves to the exit code once the board has left the master. */
export async function runConsole(options: ConsoleOptions): Promise<number> {
  let end: (outcome: number | Error) => void = () => undefined;
  const ended = new Promise<number | Error>((resolve) => (end = resolve));
  const session = new ConsoleSession(options, end);
  await session.open(options);
  const onSignal = (signal: NodeJS.Signals): void => {
    // A window that is closed, or a machine that shuts down, is no wish to end the board.
    session.isKept = signal === "SIGHUP" || (signal === "SIGTERM" && process.stdin.isTTY);
    end(SIGNAL_EXIT_BASE + constants.signals[signal]);
  };
  const onOutputLost = (): void => end(0);
  // Node has run out of work, so no key, timer or answer is left that could wake the board.
  const onStandstill = (): void => end(new Error(HALTED));
  process.once("beforeExit", onStandstill);
  STOP_SIGNALS.forEach((signal) => process.once(signal, onSignal));
  process.stdout.once("error", onOutputLost);

  const outcome = await ended;
  STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
  process.stdout.off("error", onOutputLost);
  process.off("beforeExit", onStandstill);
  session.close();
  if (outcome instanceof Error) {
    throw outcome;
  }
  return outcome;
}
