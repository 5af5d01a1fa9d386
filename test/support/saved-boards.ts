// A saved board behind a real terminal emulator, with a network and a process that can be cut.
import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import headless from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import { CloseCode, newTicket, type Channel, type Connect, type TakenBoard } from "#protocol";
import type { Account } from "#server/accounts/accounts";
import { connectInProcess } from "#server/system/in-process-channel";
import type { System } from "#server/system/system";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { SavedTerminal } from "#slave-client/saved-terminal";
import { SaveSeries } from "#slave-client/saving/saves";
import { DEFAULT_TERMINAL_SETTINGS } from "#slave-client/terminal";

export interface TabOptions {
  readonly longestReplayMs?: number;
  readonly isPipe?: boolean;
  /** Hears of each timer and message, before the board does. */
  readonly beforeEvent?: () => void;
}

export class Tab {
  saved!: SavedTerminal;
  id = "";
  /** Every frame that has gone to the master. */
  readonly sent: Uint8Array[] = [];
  /** What a pipe has been given. */
  piped = "";
  readonly xterm = new headless.Terminal({ rows: 24, scrollback: 2000, allowProposedApi: true });
  isDead = false;
  #channel: Channel | undefined;
  #fault: unknown;

  /** With `taken`, it goes on with that board. */
  static async open(
    system: () => System,
    account: Account,
    options: TabOptions,
    taken?: TakenBoard,
  ) {
    const tab = new Tab();
    const board = taken ?? newTicket(randomBytes);
    const ifAlive =
      <Values extends unknown[]>(act: (...values: Values) => void) =>
      (...values: Values) => {
        if (!tab.isDead) {
          options.beforeEvent?.();
        }
        return void (tab.isDead || act(...values));
      };
    const connect: Connect = (listener, ...rest) => {
      const heard = { received: ifAlive(listener.received), closed: ifAlive(listener.closed) };
      const channel = connectInProcess(system(), account)(heard, ...rest);
      tab.#channel = channel;
      return {
        send: (message) => void (tab.sent.push(message as Uint8Array), channel.send(message)),
        close: channel.close,
      };
    };
    const host = {
      now: nodeTimers.now,
      // Nobody need wait for a retry, or for a save.
      schedule: (callback: () => void, delayMs: number) =>
        nodeTimers.schedule(ifAlive(callback), Math.min(delayMs, 20)),
      longestReplayMs: options.longestReplayMs,
      write: (text: string) => tab.xterm.write(text),
      writeUntranslated: options.isPipe
        ? (bytes: Uint8Array) => void (tab.piped += Buffer.from(bytes).toString("latin1"))
        : undefined,
      writeTranscript: (text: string) => void (tab.piped += text),
      statusChanged: () => undefined,
      fault: (error: unknown) => void (tab.#fault = error),
    };
    tab.id = board.id;
    tab.saved = await SavedTerminal.open(host, connect, DEFAULT_TERMINAL_SETTINGS, board);
    tab.saved.begin();
    onTestFinished(() => {
      tab.kill();
      expect(tab.#fault).toBeUndefined();
    });
    return tab;
  }

  get slave() {
    return this.saved.terminal.slave;
  }

  get isSettled() {
    const { isWaitingForKey, isPasting, link } = this.slave.status;
    return isWaitingForKey && !isPasting && link === "attached" && this.saved.saving !== "behind";
  }

  /** The scrollback and the screen, as the emulator has them. */
  async text() {
    await new Promise<void>((resolve) => this.xterm.write("\0", resolve));
    const buffer = this.xterm.buffer.active;
    const lines = Array.from({ length: buffer.length }, (_, row) =>
      buffer.getLine(row)?.translateToString().trimEnd(),
    );
    return lines.join("\n").trimEnd();
  }

  async until(condition: () => boolean) {
    while (!condition() && !this.isDead) {
      await setTimeout(2);
    }
  }

  /** Pastes, and waits until that has been done and saved. */
  async enter(text: string) {
    await this.until(() => this.isSettled);
    this.saved.terminal.paste(text);
    await this.until(() => this.isSettled);
  }

  cut() {
    this.#channel?.close(CloseCode.dropped, "");
  }

  /** Nothing more is heard from it, and it hears nothing more. */
  kill() {
    this.isDead = true;
    this.cut();
  }
}

/** Takes the tab's board up in a new one. */
export function takeUp(system: System, account: Account, { id }: Tab, options: TabOptions = {}) {
  return Tab.open(() => system, account, options, system.master.takeBoard(account, id));
}

export function hasCheckpoint({ bytes }: TakenBoard) {
  return new SaveSeries().unpack(bytes)[0]?.checkpoint !== undefined;
}
