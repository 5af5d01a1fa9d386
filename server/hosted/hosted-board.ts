// A board in a worker thread of the server. Terminals come and go; it lasts until it is ended.
import { join } from "node:path";
import { Worker, type MessagePort } from "node:worker_threads";
import type { Logger } from "pino";
import { CloseCode, type BoardTicket } from "#protocol";
import { channelOverPort, listenToPort } from "#slave-client/hosts/node/port-channel";
import type { FromThread, ThreadOptions, ToThread } from "#slave-client/hosts/node/thread-messages";
import type { Account } from "../accounts/accounts.ts";
import { SHUT_OUT } from "../master/master.ts";
import { PACKAGE_ROOT } from "../package-root.ts";
import type { System } from "../system/system.ts";
import type { Line, LineSignals } from "./line.ts";

const MINUTE_MS = 60_000;

/** After a hang-up, which may have been the network's doing. Then it stops, and is only saved. */
export const KEPT_AFTER_HANG_UP_MINUTES = 10;
export const KEPT_WHEN_LEFT_DAYS = 7;

/** For a board that had a terminal, or had just lost it, when the master stopped. */
export function afterRestart(runsUntil: number): number {
  return runsUntil === NO_END ? Date.now() + KEPT_AFTER_HANG_UP_MINUTES * MINUTE_MS : runsUntil;
}

/** Several times what a board uses. One that needs more is ended, and the server goes on. */
const MAX_HEAP_MEGABYTES = 128;

const THREAD_PATH = join(PACKAGE_ROOT, "dist", "slave-client", "hosts", "node", "board-thread.js");

/** Until when a board runs that has a terminal. */
const NO_END = Number.MAX_SAFE_INTEGER;

/** Another board, which the user may have in this one's place. */
export interface Offer {
  readonly description: string;
  accept(): void;
}

export class HostedBoard {
  readonly system: System;
  readonly account: Account;
  /** Resolves when the thread has gone, and the slot with it. */
  readonly ended: Promise<void>;
  readonly #ticket: BoardTicket | undefined;
  readonly #log: Logger;
  readonly #thread: Worker;
  #line: Line | undefined;
  #lineCount = 0;
  /** Characters that the line has been given and has not sent. */
  #unsent = 0;
  #timeLimit: NodeJS.Timeout | undefined;
  #isEnding = false;
  #runsUntil = NO_END;
  #leaveMaster: (code: number) => void = () => undefined;
  #handOver: () => void = () => undefined;

  constructor(system: System, account: Account, options: ThreadOptions, log: Logger) {
    this.system = system;
    this.account = account;
    this.#ticket = options.board && { id: options.board.id, copy: options.board.copy };
    this.#log = log;
    this.#thread = new Worker(THREAD_PATH, {
      workerData: options,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
    });
    this.#thread.on("message", (message: FromThread) => !this.#isEnding && this.#heed(message));
    this.#thread.on("error", (error) => {
      log.error({ err: error, account: account.name }, "a hosted board failed");
      this.putAway("The board has failed; the master's log has the cause.");
    });
    const stopWatching = system.accounts.onChange(() => {
      if (!system.accounts.readmit(account)) {
        this.end(SHUT_OUT);
      }
    });
    this.#thread.once("exit", stopWatching);
    this.ended = new Promise((resolve) => this.#thread.once("exit", () => resolve()));
  }

  get isWaitingForTerminal(): boolean {
    return this.#line === undefined && !this.#isEnding;
  }

  pickUp(line: Line, offer?: Offer): LineSignals {
    const { escapeKey } = line;
    this.runUntil(NO_END);
    this.#line = line;
    this.#handOver = () => offer?.accept();
    this.#tell({ type: "pickUp", line: ++this.#lineCount, escapeKey, offer: offer?.description });
    const whileConnected = (action: () => void) => (): void =>
      void (this.#line === line && action());
    line.keys.on("data", (text: string) => {
      if (this.#line === line) {
        // One piece at a time, so that nothing piles up on the way to the thread.
        line.keys.pause();
        this.#tell({ type: "keys", text });
      }
    });
    line.keys.on(
      "end",
      whileConnected(() => this.#tell({ type: "endOfKeys" })),
    );
    line.keys.resume();
    return {
      sendBreak: whileConnected(() => this.#tell({ type: "break" })),
      hungUp: whileConnected(() => this.#hungUp()),
    };
  }

  /** `failure` is told to the user. */
  end(failure?: string): void {
    this.#stop(CloseCode.normal, failure);
  }

  /** Like `end`, but the master goes on keeping a board that it has saved. */
  putAway(failure?: string): void {
    this.#stop(CloseCode.goingAway, failure);
  }

  /** The master notes it too, so that it can start the board again after a restart. */
  runUntil(time: number): void {
    clearTimeout(this.#timeLimit);
    this.#runsUntil = time;
    if (time !== NO_END) {
      this.#timeLimit = setTimeout(() => this.putAway(), time - Date.now());
    }
    this.#noteOnMaster();
  }

  #noteOnMaster(): void {
    try {
      if (this.#ticket) {
        this.system.master.state.boards.noteHosted(this.#ticket, this.#runsUntil);
      }
    } catch (error) {
      this.#log.error({ err: error }, "a hosted board will not start by itself after a restart");
    }
  }

  #stop(code: number, failure: string | undefined): void {
    this.#isEnding = true;
    clearTimeout(this.#timeLimit);
    this.#leaveMaster(code);
    this.#takeLine()?.close(failure, failure !== undefined);
    void this.#thread.terminate();
  }

  #tell(message: ToThread): void {
    this.#thread.postMessage(message);
  }

  #heed(message: FromThread): void {
    const line = "line" in message && message.line === this.#lineCount ? this.#line : undefined;
    switch (message.type) {
      case "connect":
        return this.#attach(message.port, message.resumeKey);
      case "output":
        return this.#write(line, message.text);
      case "keysTaken":
        return void line?.keys.resume();
      case "leftRunning":
        return line && this.#leaveRunning();
      case "saved":
        return this.#noteOnMaster();
      case "goOn":
        return line && this.#giveWay();
      case "ended":
        return this.end(message.failure);
    }
  }

  #attach(port: MessagePort, resumeKey: string | undefined): void {
    const channel = channelOverPort(port);
    const account = this.system.accounts.readmit(this.account);
    if (!account) {
      return channel.close(CloseCode.notSignedIn, SHUT_OUT);
    }
    const listener = this.system.attach(channel, account, resumeKey, this.#ticket);
    this.#leaveMaster = (code) => listener.closed(code, "");
    listenToPort(port, listener);
  }

  #write(line: Line | undefined, text: string): void {
    const { length } = text;
    if (!line) {
      return this.#tell({ type: "shown", length });
    }
    this.#unsent += length;
    line.write(text, () => {
      if (this.#line === line) {
        this.#unsent -= length;
        this.#tell({ type: "shown", length });
      }
    });
  }

  /** The board is no longer held up by what that line has not sent. */
  #takeLine(): Line | undefined {
    const line = this.#line;
    this.#line = undefined;
    this.#tell({ type: "shown", length: this.#unsent });
    this.#unsent = 0;
    return line;
  }

  #leaveRunning(): void {
    const farewell = `The board goes on for up to ${KEPT_WHEN_LEFT_DAYS} days. Sign in again to pick it up.`;
    this.#takeLine()?.close(farewell, false);
    this.runUntil(Date.now() + KEPT_WHEN_LEFT_DAYS * 24 * 60 * MINUTE_MS);
  }

  #hungUp(): void {
    this.#takeLine();
    if (this.#ticket) {
      this.#tell({ type: "hangUp" });
      this.runUntil(Date.now() + KEPT_AFTER_HANG_UP_MINUTES * MINUTE_MS);
    } else {
      this.end();
    }
  }

  #giveWay(): void {
    this.#takeLine();
    this.putAway();
    this.#handOver();
  }
}
