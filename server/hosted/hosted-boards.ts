// The boards that one server hosts, on all of its systems.
import { randomBytes } from "node:crypto";
import type { Logger } from "pino";
import { DEFAULT_SYSTEM, newTicket } from "#protocol";
import type { ThreadOptions } from "#slave-client/hosts/node/thread-messages";
import { GUEST_NAME, type Account } from "../accounts/accounts.ts";
import { STOPPING } from "../master/master.ts";
import type { System } from "../system/system.ts";
import { afterRestart, HostedBoard } from "./hosted-board.ts";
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

  /** Starts again the boards that were running when the master last stopped. */
  reviveAllOn(system: System): void {
    for (const {
      id,
      account: accountId,
      signIn,
      hostedUntil,
    } of system.master.state.boards.list()) {
      const account = system.accounts.findAdmitted(accountId);
      if (account && hostedUntil !== null && hostedUntil > Date.now() && this.#hasRoom) {
        try {
          const signedIn = { ...account, signIn: signIn ?? undefined };
          this.#takeUp(system, signedIn, id).runUntil(afterRestart(hostedUntil));
        } catch (error) {
          this.#log.error({ err: error, account: account.name }, "a hosted board cannot go on");
        }
      }
    }
  }

  /** Gives the line the account's board that is waiting for a terminal, or else a new one. */
  connect(system: System, account: Account, line: Line): LineSignals {
    const { isScripted } = line;
    // A guest cannot sign in again as the same guest.
    const isKept = account.role !== "guest" && !isScripted;
    const waiting = [...this.#boards].findLast(
      (board) =>
        board.system === system && board.account.id === account.id && board.isWaitingForTerminal,
    );
    if (waiting && isKept) {
      return waiting.pickUp(line);
    }
    if (!this.#hasRoom) {
      line.close("This server can host no more boards now. Try a browser, or try later.", true);
      return NO_SIGNALS;
    }
    return isKept
      ? this.#connectWithOffer(system, account, line)
      : this.#start(system, account, { isScripted }).pickUp(line);
  }

  /** Stops the boards of one system, before that is closed. */
  async endAllOn(system: System): Promise<void> {
    const boards = [...this.#boards].filter((board) => board.system === system);
    boards.forEach((board) => board.putAway(STOPPING));
    await Promise.all(boards.map((board) => board.ended));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#systems.values()].map((system) => this.endAllOn(system)));
  }

  get #hasRoom(): boolean {
    return !this.#isClosed && this.#boards.size < MAX_HOSTED_BOARDS;
  }

  #start(system: System, account: Account, options: ThreadOptions): HostedBoard {
    const board = new HostedBoard(system, account, options, this.#log);
    this.#boards.add(board);
    void board.ended.then(() => this.#boards.delete(board));
    return board;
  }

  #takeUp(system: System, account: Account, id: string): HostedBoard {
    const board = system.master.takeBoard(account, id);
    return this.#start(system, account, { isScripted: false, board });
  }

  /** A new board, which offers the account's latest saved one in its place. */
  #connectWithOffer(system: System, account: Account, line: Line): LineSignals {
    const saved = system.master.listBoards(account);
    const latest = saved.find(({ isRunning }) => !isRunning) ?? saved[0];
    const offer = latest && {
      description: `${latest.servant}${latest.isRunning ? ", open in another terminal" : ""}`,
      accept: () => {
        try {
          signals = this.#takeUp(system, account, latest.id).pickUp(line);
        } catch (error) {
          line.close((error as Error).message, true);
        }
      },
    };
    const options = { isScripted: false, board: newTicket(randomBytes) };
    let signals = this.#start(system, account, options).pickUp(line, offer);
    return { sendBreak: () => signals.sendBreak(), hungUp: () => signals.hungUp() };
  }
}
