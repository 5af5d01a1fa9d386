// The worker thread of a board that the server hosts for an SSH or telnet user.
import { getPriority, setPriority } from "node:os";
import { MessageChannel, parentPort, workerData, type MessagePort } from "node:worker_threads";
import type { Connect } from "#protocol";
import { LEAVE_FRAMES } from "../../crt/frame-painter.ts";
import {
  CannotGoOn,
  SavedTerminal,
  type SavingHost,
  type SavingState,
} from "../../saved-terminal.ts";
import type { SlaveStatus } from "../../slave.ts";
import { DEFAULT_TERMINAL_SETTINGS, Terminal } from "../../terminal.ts";
import { nameOfKey } from "./escape-key.ts";
import { interactiveKeys } from "./interactive-keys.ts";
import { HALTED, plainTextOf } from "./piped-input.ts";
import { channelOverPort, listenToPort } from "./port-channel.ts";
import { ScreenCopy } from "./screen-copy.ts";
import type { FromThread, ThreadOptions, ToThread } from "./thread-messages.ts";
import { nodeTimers } from "./timers.ts";

/** The board stands still while its terminal is this many characters behind. */
const MAX_UNSHOWN = 32 * 1024;
/** No attributes or scrolling region, and a visible cursor on the last line. */
const PLAIN_TERMINAL = "\x1b[0m\x1b[r\x1b[?25h\x1b[999B";
/** xterm.js ends a run of writes at an empty one, so a marker among them is a NUL. */
const NO_EFFECT = "\0";

/** A third of the master's weight. Much less, and a board would starve on a busy host. */
const NICENESS = 5;

const MOVED = "This board has been taken up in another terminal, or ended there.";

const server = parentPort as MessagePort;

function tell(message: FromThread, transfer: MessagePort[] = []): void {
  server.postMessage(message, transfer);
}

const connect: Connect = (listener, resumeKey) => {
  const { port1, port2 } = new MessageChannel();
  listenToPort(port1, listener);
  tell({ type: "connect", port: port2, resumeKey }, [port2]);
  return channelOverPort(port1);
};

class BoardThread {
  readonly #options: ThreadOptions;
  #terminal!: Terminal;
  #saved: SavedTerminal | undefined;
  #isOnMaster = false;
  readonly #copy = new ScreenCopy();
  /** Undefined while the board has no terminal. */
  #line: number | undefined;
  #feed: (input: string) => void = () => undefined;
  #unshown = 0;
  #isDisplayBusy = false;
  #hasStarted = false;
  #owesKeysTaken = false;
  #areKeysSpent = false;

  constructor(options: ThreadOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    const { isScripted, board } = this.#options;
    const settings = DEFAULT_TERMINAL_SETTINGS;
    const host: SavingHost = {
      ...nodeTimers,
      write: (text) => !isScripted && this.#show(text),
      writeUntranslated: isScripted ? (bytes) => this.#show(plainTextOf(bytes)) : undefined,
      writeTranscript: (text) => this.#show(text),
      statusChanged: (status) => this.#follow(status),
      savingChanged: (state) => this.#followSaving(state),
    };
    this.#saved = board && (await SavedTerminal.open(host, connect, settings, board));
    this.#terminal = this.#saved?.terminal ?? new Terminal(host, connect, settings);
    this.#hasStarted = board !== undefined && "bytes" in board;
    this.#saved?.begin();
  }

  heed(message: ToThread): void {
    const { slave } = this.#terminal;
    switch (message.type) {
      case "pickUp":
        return this.#pickUp(message.line, message.escapeKey, message.offer);
      case "hangUp":
        this.#line = undefined;
        slave.dropCarrier();
        return this.#saved?.saveNow();
      case "keys":
        this.#owesKeysTaken = true;
        this.#feed(message.text);
        return this.#follow(slave.status);
      case "endOfKeys":
        this.#areKeysSpent = true;
        return this.#follow(slave.status);
      case "break":
        return slave.sendBreak();
      case "shown":
        return this.#noteUnshown(-message.length);
    }
  }

  #pickUp(line: number, escapeKey: string, offer: string | undefined): void {
    const { isScripted } = this.#options;
    const mayBeLeftRunning = this.#saved !== undefined;
    const leaving = mayBeLeftRunning ? " D leaves it running," : "";
    const hint = `${nameOfKey(escapeKey)} then: Q quits,${leaving} R resets, B breaks, S sets speed`;
    const notify = (text: string): void => this.#terminal.notify(text);
    const commands = {
      q: () => this.#end(),
      d: () => (mayBeLeftRunning ? this.#leaveRunning() : notify(hint)),
      g: () => (offer ? tell({ type: "goOn", line }) : notify(hint)),
    };
    this.#feed = isScripted
      ? (text) => this.#terminal.paste(text)
      : interactiveKeys(this.#terminal, { commands, escapeKey, notify, hint });
    this.#line = line;
    this.#areKeysSpent = false;
    if (this.#hasStarted) {
      this.#afterOutput(() => this.#send(line, this.#copy.redraw()));
      this.#terminal.repaintFrame();
    } else if (!isScripted) {
      notify(hint);
    }
    if (offer) {
      notify(`${nameOfKey(escapeKey)} then G: go on where you left off (${offer})`);
    }
    this.#hasStarted = true;
  }

  /** Text goes through the copy first, so that a redrawn screen and what follows it always agree. */
  #show(text: string): void {
    const line = this.#line;
    if (text === "") {
      return;
    }
    this.#noteUnshown(text.length);
    this.#copy.write(text, () => {
      this.#send(line, text);
      this.#noteUnshown(-text.length);
    });
  }

  #afterOutput(action: () => void): void {
    this.#copy.write(NO_EFFECT, action);
  }

  #send(line: number | undefined, text: string): void {
    if (line !== undefined) {
      this.#noteUnshown(text.length);
      tell({ type: "output", line, text });
    }
  }

  #noteUnshown(change: number): void {
    this.#unshown += change;
    if (this.#isDisplayBusy !== this.#unshown > MAX_UNSHOWN) {
      this.#isDisplayBusy = !this.#isDisplayBusy;
      this.#terminal.slave.setDisplayBusy(this.#isDisplayBusy);
    }
  }

  #follow(status: SlaveStatus): void {
    const line = this.#line;
    if (status.link === "refused") {
      return this.#end(status.reason);
    }
    if (line === undefined) {
      return;
    }
    if (status.isHalted && this.#options.isScripted) {
      return this.#end(HALTED);
    }
    if (this.#owesKeysTaken && (!status.isPasting || !this.#options.isScripted)) {
      this.#owesKeysTaken = false;
      tell({ type: "keysTaken", line });
    }
    if (this.#areKeysSpent && status.isWaitingForKey) {
      this.#end();
    }
  }

  #followSaving(state: SavingState): void {
    if (state === "moved") {
      this.#end(MOVED);
    } else if (state === "saved" && !this.#isOnMaster) {
      this.#isOnMaster = true;
      tell({ type: "saved" });
    }
  }

  #leaveRunning(): void {
    const line = this.#line;
    const leaveFrames = this.#terminal.isShowingFrames ? LEAVE_FRAMES : "";
    this.#line = undefined;
    if (line !== undefined) {
      this.#afterOutput(() => {
        this.#send(line, leaveFrames + PLAIN_TERMINAL);
        this.#saved?.saveNow();
        tell({ type: "leftRunning", line });
      });
    }
  }

  #end(failure?: string): void {
    if (this.#saved) {
      this.#saved.end();
    } else {
      this.#terminal.dispose();
    }
    this.#afterOutput(() => tell({ type: "ended", failure }));
  }
}

const board = new BoardThread(workerData as ThreadOptions);
// Linux alone sets the priority of one thread. The master then comes first, and the scheduler
// shares what is left equally among the boards.
if (process.platform === "linux") {
  setPriority(Math.max(getPriority(), NICENESS));
}
try {
  await board.start();
  server.on("message", (message: ToThread) => board.heed(message));
} catch (error) {
  if (!(error instanceof CannotGoOn)) {
    throw error;
  }
  const failure = `${error.lastScreen}\n\n${error.message} Above is its last screen.`;
  tell({ type: "ended", failure: failure.replaceAll("\n", "\r\n") });
}
