// A board in a worker thread of the server. Terminals come and go; it lasts until it is ended.
import { join } from "node:path";
import { Worker, type MessagePort } from "node:worker_threads";
import type { Logger } from "pino";
import { CloseCode } from "#protocol";
import { channelOverPort, listenToPort } from "#slave-client/hosts/node/port-channel";
import type { FromThread, ThreadOptions, ToThread } from "#slave-client/hosts/node/thread-messages";
import type { Account } from "../accounts/accounts.ts";
import { SHUT_OUT } from "../master/master.ts";
import { PACKAGE_ROOT } from "../package-root.ts";
import type { System } from "../system/system.ts";
import type { Line, LineSignals } from "./line.ts";

const MINUTE_MS = 60_000;

/** After a hang-up, which may have been the network's doing. It holds a slot and its locks meanwhile. */
export const KEPT_AFTER_HANG_UP_MINUTES = 10;
export const KEPT_WHEN_LEFT_DAYS = 7;

/** Several times what a board uses. One that needs more is ended, and the server goes on. */
const MAX_HEAP_MEGABYTES = 128;

const THREAD_PATH = join(PACKAGE_ROOT, "dist", "slave-client", "hosts", "node", "board-thread.js");

export class HostedBoard {
  readonly system: System;
  readonly account: Account;
  /** Resolves when the thread has gone, and the slot with it. */
  readonly ended: Promise<void>;
  readonly #options: ThreadOptions;
  readonly #thread: Worker;
  #line: Line | undefined;
  #lineCount = 0;
  /** Characters that the line has been given and has not sent. */
  #unsent = 0;
  #timeLimit: NodeJS.Timeout | undefined;
  #isEnding = false;
  #leaveMaster: () => void = () => undefined;

  constructor(system: System, account: Account, options: ThreadOptions, log: Logger) {
    this.system = system;
    this.account = account;
    this.#options = options;
    this.#thread = new Worker(THREAD_PATH, {
      workerData: options,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
    });
    this.#thread.on("message", (message: FromThread) => !this.#isEnding && this.#heed(message));
    this.#thread.on("error", (error) => {
      log.error({ err: error, account: account.name }, "a hosted board failed");
      this.end("The board has failed; the master's log has the cause.");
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

  pickUp(line: Line): LineSignals {
    clearTimeout(this.#timeLimit);
    this.#line = line;
    this.#tell({ type: "pickUp", line: ++this.#lineCount, escapeKey: line.escapeKey });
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
    this.#isEnding = true;
    clearTimeout(this.#timeLimit);
    this.#leaveMaster();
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
    const listener = this.system.attach(channel, account, resumeKey);
    this.#leaveMaster = () => listener.closed(CloseCode.normal, "");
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
    this.#endAfter(KEPT_WHEN_LEFT_DAYS * 24 * 60 * MINUTE_MS);
  }

  #hungUp(): void {
    this.#takeLine();
    if (this.#options.mayBeLeftRunning) {
      this.#tell({ type: "hangUp" });
      this.#endAfter(KEPT_AFTER_HANG_UP_MINUTES * MINUTE_MS);
    } else {
      this.end();
    }
  }

  #endAfter(delayMs: number): void {
    this.#timeLimit = setTimeout(() => this.end(), delayMs);
  }
}
