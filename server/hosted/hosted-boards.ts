// The boards that one server hosts, on all of its systems.
import type { Logger } from "pino";
import { DEFAULT_SYSTEM } from "#protocol";
import { GUEST_NAME, type Account } from "../accounts/accounts.ts";
import { STOPPING } from "../master/master.ts";
import type { System } from "../system/system.ts";
import { HostedBoard } from "./hosted-board.ts";
import type { Line, LineSignals } from "./line.ts";

/** Four full systems. Each board is a thread. */
export const MAX_HOSTED_BOARDS = 64;

const NO_SIGNALS: LineSignals = { sendBreak: () => undefined, hungUp: () => undefined };

export interface Caller {
  readonly system: System;
  readonly name: string;
  /** Set if the name is the guests', and they may come in. */
  readonly guest: Account | undefined;
}

export class HostedBoards {
  readonly #systems: ReadonlyMap<string, System>;
  readonly #log: Logger;
  readonly #boards = new Set<HostedBoard>();
  #isClosed = false;

  constructor(systems: ReadonlyMap<string, System>, log: Logger) {
    this.#systems = systems;
    this.#log = log;
  }

  /** A user signs in as NAME, or as NAME+SYSTEM. Undefined if there is no such system. */
  identify(userName: string): Caller | undefined {
    const [name = "", systemName = DEFAULT_SYSTEM] = userName.trim().split("+");
    const system = this.#systems.get(systemName);
    const isGuest = name.toLowerCase() === GUEST_NAME && system?.accounts.allowsGuests;
    return system && { system, name, guest: isGuest ? system.guests.stranger() : undefined };
  }

  /** Gives the line the account's board that is waiting for a terminal, or else a new one. */
  connect(system: System, account: Account, line: Line): LineSignals {
    // A guest cannot sign in again as the same guest.
    const mayBeLeftRunning = account.role !== "guest" && !line.isScripted;
    const waiting = [...this.#boards].findLast(
      (board) =>
        board.system === system && board.account.id === account.id && board.isWaitingForTerminal,
    );
    if (waiting && mayBeLeftRunning) {
      return waiting.pickUp(line);
    }
    if (this.#isClosed || this.#boards.size >= MAX_HOSTED_BOARDS) {
      line.close("This server can host no more boards now. Try a browser, or try later.", true);
      return NO_SIGNALS;
    }
    const board = new HostedBoard(
      system,
      account,
      { isScripted: line.isScripted, mayBeLeftRunning },
      this.#log,
    );
    this.#boards.add(board);
    void board.ended.then(() => this.#boards.delete(board));
    return board.pickUp(line);
  }

  /** Ends the boards of one system, before that is closed. */
  async endAllOn(system: System): Promise<void> {
    const boards = [...this.#boards].filter((board) => board.system === system);
    boards.forEach((board) => board.end(STOPPING));
    await Promise.all(boards.map((board) => board.ended));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#systems.values()].map((system) => this.endAllOn(system)));
  }
}
