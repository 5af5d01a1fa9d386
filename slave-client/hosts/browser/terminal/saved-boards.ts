// Which board this tab runs. A tab goes on with its own board by itself, and with no other unasked.
import type { BoardTicket, SavedBoardSummary, TakenBoard } from "#protocol";
import { request, requestJson } from "../page/api.ts";
import type { SystemAddress } from "../page/system-address.ts";

interface Claim extends BoardTicket {
  /** The tab has let go of it. A duplicate of an open tab finds this false. */
  readonly isLeft: boolean;
}

export class SavedBoards {
  readonly #address: SystemAddress;
  readonly #storageKey: string;
  #own: BoardTicket | undefined;

  constructor(address: SystemAddress) {
    this.#address = address;
    this.#storageKey = `mdzos-board ${address.system} ${address.account ?? ""}`;
  }

  /** The account's boards besides this tab's, newest first. */
  async listOthers(): Promise<SavedBoardSummary[]> {
    return (await this.#list()).filter(({ id }) => id !== this.#own?.id);
  }

  async findOwn(): Promise<SavedBoardSummary | undefined> {
    return (await this.#list()).find(({ id }) => id === this.#own?.id);
  }

  /** The board that this tab had before it was reloaded, unless that has moved or runs elsewhere. */
  async takeOwn(): Promise<TakenBoard | undefined> {
    const claim = this.#readClaim();
    const saved = claim && (await this.#list()).find(({ id }) => id === claim.id);
    if (!claim || saved?.copy !== claim.copy || (saved.isRunning && !claim.isLeft)) {
      return undefined;
    }
    const taken = await requestJson<Omit<TakenBoard, "bytes"> & { bytes: string }>(
      this.#route(saved.id, "take"),
      { method: "POST" },
    );
    this.run(taken);
    return { ...taken, bytes: Uint8Array.from(atob(taken.bytes), (byte) => byte.charCodeAt(0)) };
  }

  run({ id, copy }: BoardTicket): void {
    this.#own = { id, copy };
    this.#writeClaim({ id, copy, isLeft: false });
  }

  /** The page is going. `next` is the board that it is to have when it comes back. */
  leave(next = this.#own): void {
    this.#own = next && { id: next.id, copy: next.copy };
    if (this.#own) {
      this.#writeClaim({ ...this.#own, isLeft: true });
    }
  }

  async discard({ id }: BoardTicket): Promise<void> {
    await request(this.#route(id), { method: "DELETE" });
  }

  #list(): Promise<SavedBoardSummary[]> {
    return requestJson(this.#route());
  }

  #route(...path: string[]): URL {
    return this.#address.route(["api", "boards", ...path]);
  }

  #readClaim(): Claim | undefined {
    try {
      return JSON.parse(sessionStorage.getItem(this.#storageKey) ?? "") as Claim;
    } catch {
      return undefined;
    }
  }

  #writeClaim(claim: Claim): void {
    try {
      sessionStorage.setItem(this.#storageKey, JSON.stringify(claim));
    } catch {
      // A browser that keeps nothing for this site still gets the offer.
    }
  }
}
