// The worker that holds the board, so that no program can freeze the page and no hidden tab slows it.
import type { Connect } from "#protocol";
import { withWatchdog } from "../../../board/watchdog.ts";
import { CannotGoOn, SavedTerminal } from "../../../saved-terminal.ts";
import { SystemAddress } from "../page/system-address.ts";
import type { FromBoard, ToBoard } from "./messages.ts";
import { openSocket } from "./socket-channel.ts";
import { workerTimers } from "./timers.ts";

/** The board stands still while the screen is this many characters behind: a few frames' work. */
const MAX_UNSHOWN = 32 * 1024;

type Start = Extract<ToBoard, { type: "start" }>;

function tell(message: FromBoard): void {
  self.postMessage(message);
}

class WorkerBoard {
  #saved: SavedTerminal | undefined;
  /** What has come while a saved board was being taken up: a moment's typing at most. */
  readonly #early: Exclude<ToBoard, Start>[] = [];
  #unshown = 0;
  #isDisplayBusy = false;
  #closeCode: number | undefined;

  async start({ page, settings, board }: Start): Promise<void> {
    const address = new SystemAddress(page);
    const connect: Connect = (listener, ...rest) => {
      const closed = (code: number, reason: string): void => {
        this.#closeCode = code;
        listener.closed(code, reason);
      };
      return openSocket(address, { ...listener, closed }, ...rest);
    };
    this.#saved = await SavedTerminal.open(
      {
        ...workerTimers,
        write: (text) => {
          tell({ type: "output", text });
          this.#noteUnshown(text.length);
        },
        drawFrame: (frame) => tell({ type: "frame", frame }),
        columnsChanged: (columns) => tell({ type: "columns", columns }),
        statusChanged: (status) =>
          tell({ type: "status", status: { ...status, closeCode: this.#closeCode } }),
        crtChanged: (name) => tell({ type: "crt", name }),
        savingChanged: (state) => tell({ type: "saving", state }),
        fault: (error) => console.error(error),
      },
      withWatchdog(connect, workerTimers),
      settings,
      board,
    );
    this.#saved.begin();
    this.#early.splice(0).forEach((message) => this.obey(message));
  }

  obey(message: Exclude<ToBoard, Start>): void {
    const saved = this.#saved;
    if (!saved) {
      return void this.#early.push(message);
    }
    const { terminal } = saved;
    switch (message.type) {
      case "configure":
        return terminal.configure(message.settings);
      case "keys":
        return terminal.type(message.input);
      case "holdKeys":
        return terminal.slave.holdKeys(message.keys);
      case "speed":
        return terminal.slave.setSpeed(message.speed);
      case "paste":
        return this.#paste(message.text);
      case "cancelPaste":
        return terminal.slave.cancelPaste();
      case "shown":
        return this.#noteUnshown(-message.length);
      case "reset":
        return terminal.slave.reset();
      case "break":
        return terminal.slave.sendBreak();
      case "debug":
        return terminal.slave.debug(message.request, (view) => tell({ type: "debug", view }));
      case "saveNow":
        return saved.saveNow();
      case "putAway":
        return saved.putAway();
      case "leave":
        return saved.end();
    }
  }

  #paste(text: string): void {
    const warning = this.#saved?.terminal.paste(text);
    if (warning) {
      tell({ type: "warning", text: warning });
    }
  }

  /** Only a change is passed on, because it wakes the board. */
  #noteUnshown(change: number): void {
    this.#unshown += change;
    const isBusy = this.#unshown > MAX_UNSHOWN;
    if (isBusy !== this.#isDisplayBusy) {
      this.#isDisplayBusy = isBusy;
      this.#saved?.terminal.slave.setDisplayBusy(isBusy);
    }
  }
}

function explain(error: unknown): void {
  if (!(error instanceof CannotGoOn)) {
    return reportError(error);
  }
  console.warn(error);
  tell({ type: "cannotGoOn", reason: error.message, lastScreen: error.lastScreen });
}

const board = new WorkerBoard();

self.onmessage = ({ data: message }: MessageEvent<ToBoard>) => {
  if (message.type === "start") {
    board.start(message).catch(explain);
  } else {
    board.obey(message);
  }
};
