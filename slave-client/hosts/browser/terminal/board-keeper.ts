// Starts the page's board, new or saved, and sees that it is kept when the page goes.
import { newTicket, type BoardTicket, type SavedBoardSummary, type TakenBoard } from "#protocol";
import { ask } from "../page/ask.ts";
import type { SystemAddress } from "../page/system-address.ts";
import type { BoardHandle } from "./board-handle.ts";
import { BoardOffer, showLastScreen } from "./board-offer.ts";
import { SavedBoards } from "./saved-boards.ts";

export interface KeeperParts {
  readonly board: BoardHandle;
  start(board: BoardTicket | TakenBoard): void;
  /** Whether the account has other boards than this tab's. */
  othersFound(areThere: boolean): void;
  reload(): void;
  focus(): void;
  attempt(work: Promise<void>): void;
}

export class BoardKeeper {
  readonly offer: BoardOffer;
  readonly #boards: SavedBoards;
  readonly #parts: KeeperParts;
  #taken: TakenBoard | undefined;

  constructor(address: SystemAddress, parts: KeeperParts) {
    this.#boards = new SavedBoards(address);
    this.#parts = parts;
    this.offer = new BoardOffer({
      goOn: (board) => this.#goOn(board),
      discard: (board) => parts.attempt(this.#discard(board)),
      closed: () => parts.focus(),
    });
    parts.board.on("cannotGoOn", ({ reason, lastScreen }) =>
      parts.attempt(this.#giveUp(reason, lastScreen)),
    );
  }

  async start(): Promise<void> {
    try {
      this.#taken = await this.#boards.takeOwn();
    } finally {
      this.#run(this.#taken);
    }
    // A master that cannot be reached is for the board to report.
    const others = await this.#boards.listOthers().catch(() => []);
    this.#parts.othersFound(others.length > 0);
    this.offer.show(this.#taken ? [] : others);
  }

  async showOffer(): Promise<void> {
    const others = await this.#boards.listOthers();
    this.#parts.othersFound(others.length > 0);
    this.offer.show(others);
  }

  putAway(): void {
    this.#boards.leave();
    this.#parts.board.send({ type: "putAway" });
  }

  /** For a board that has moved. */
  async bringBack(): Promise<void> {
    const board = await this.#boards.findOwn();
    return board ? this.#goOn(board) : this.#parts.reload();
  }

  #run(taken: TakenBoard | undefined): void {
    const board = taken ?? newTicket((length) => crypto.getRandomValues(new Uint8Array(length)));
    this.#boards.run(board);
    this.#parts.start(board);
  }

  /** The page starts again with that board as its own, and the present one is put away. */
  #goOn(board: SavedBoardSummary): void {
    this.#boards.leave(board);
    this.#parts.reload();
  }

  async #discard(board: SavedBoardSummary): Promise<void> {
    const warning = "Whatever it has not written to the disk is lost.";
    if ((await ask("Discard that board?", warning, ["Keep it", "Discard it"])) === "Discard it") {
      await this.#boards.discard(board);
      await this.showOffer();
    }
  }

  async #giveUp(reason: string, lastScreen: string): Promise<void> {
    const failed = this.#taken as TakenBoard;
    this.#run(undefined);
    if (await showLastScreen(reason, lastScreen)) {
      await this.#boards.discard(failed);
    }
    this.#parts.focus();
  }
}
