// The worker that holds the board, so that no program can freeze the page and no hidden tab slows it.
import type { Connect } from "#protocol";
import { withWatchdog } from "../../../board/watchdog.ts";
import { Terminal, type TerminalSettings } from "../../../terminal.ts";
import { SystemAddress } from "../page/system-address.ts";
import type { FromBoard, ToBoard } from "./messages.ts";
import { openSocket } from "./socket-channel.ts";
import { workerTimers } from "./timers.ts";

/** The board stands still while the screen is this many characters behind: a few frames' work. */
const MAX_UNSHOWN = 32 * 1024;

function tell(message: FromBoard): void {
  self.postMessage(message);
}

class WorkerBoard {
  readonly #terminal: Terminal;
  #unshown = 0;
  #isDisplayBusy = false;
  #closeCode: number | undefined;

  constructor(address: SystemAddress, settings: TerminalSettings) {
    const connect: Connect = (listener, resumeKey) => {
      const closed = (code: number, reason: string): void => {
        this.#closeCode = code;
        listener.closed(code, reason);
      };
      return openSocket(address, { ...listener, closed }, resumeKey);
    };
    this.#terminal = new Terminal(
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
        fault: (error) => console.error(error),
      },
      withWatchdog(connect, workerTimers),
      settings,
    );
  }

  obey(message: Exclude<ToBoard, { type: "start" }>): void {
    const terminal = this.#terminal;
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
      case "leave":
        return terminal.dispose();
    }
  }

  #paste(text: string): void {
    const warning = this.#terminal.paste(text);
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
      this.#terminal.slave.setDisplayBusy(isBusy);
    }
  }
}

let board: WorkerBoard | undefined;

self.onmessage = ({ data: message }: MessageEvent<ToBoard>) => {
  if (message.type === "start") {
    board = new WorkerBoard(new SystemAddress(message.page), message.settings);
  } else {
    board?.obey(message);
  }
};
