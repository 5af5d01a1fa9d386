// Offers the account's other saved boards, over a fresh board that can be used meanwhile.
import type { SavedBoardSummary } from "#protocol";
import { ask } from "../page/ask.ts";
import { button, element } from "../page/dom.ts";

export interface OfferActions {
  goOn(board: SavedBoardSummary): void;
  discard(board: SavedBoardSummary): void;
  closed(): void;
}

function describe({ servant, saved, isRunning }: SavedBoardSummary): string {
  const time = new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return `${servant || "A board"}, ${isRunning ? "open in another terminal" : `left ${time}`}`;
}

/** Says why a board cannot go on. True if the user has no more use for it. */
export async function showLastScreen(reason: string, lastScreen: string): Promise<boolean> {
  const attributes = { class: "last-screen", readonly: true, "aria-label": "Its last screen" };
  const screen = element("textarea", { ...attributes, rows: "12", wrap: "off" }, lastScreen);
  const body = element("div", {}, `${reason} This was its last screen.`, screen);
  return (await ask("This board cannot go on", body, ["Keep it", "Discard it"])) === "Discard it";
}

export class BoardOffer {
  readonly element = element("section", {
    class: "board-offer",
    "aria-label": "Saved boards",
    hidden: true,
  });
  readonly #actions: OfferActions;

  constructor(actions: OfferActions) {
    this.#actions = actions;
  }

  show(boards: readonly SavedBoardSummary[]): void {
    const close = (): void => {
      this.hide();
      this.#actions.closed();
    };
    this.element.hidden = boards.length === 0;
    this.element.replaceChildren(
      element("ul", {}, ...boards.map((board) => this.#rowOf(board))),
      button({}, close, "Start afresh"),
    );
  }

  hide(): void {
    this.element.hidden = true;
  }

  #rowOf(board: SavedBoardSummary): HTMLElement {
    const actions = this.#actions;
    return element(
      "li",
      {},
      element("span", {}, describe(board)),
      button({ class: "quiet" }, () => actions.discard(board), "Discard"),
      button({ class: "primary" }, () => actions.goOn(board), "Go on where you left off"),
    );
  }
}
