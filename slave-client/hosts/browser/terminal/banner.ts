// A message over the glass for as long as something lasts: no connection, or a long paste.
import { CloseCode } from "#protocol";
import { button, element, setText } from "../page/dom.ts";
import type { BoardStatus } from "../worker/messages.ts";

export interface BannerActions {
  tryAgain(): void;
  cancelPaste(): void;
  bringBack(): void;
}

interface Situation {
  readonly kind: "passing" | "waiting" | "stopped";
  readonly title: string;
  readonly detail?: string;
  readonly action?: keyof BannerActions;
}

const ACTION_LABELS = {
  tryAgain: "Try again",
  cancelPaste: "Cancel paste",
  bringBack: "Bring it back",
};

function situationOf({ link, reason, closeCode, isPasting }: BoardStatus): Situation | undefined {
  switch (link) {
    case "connecting":
      return { kind: "passing", title: "Connecting to the master" };
    case "reconnecting":
      return {
        kind: "waiting",
        title: "Waiting for the master",
        detail: `${reason} This terminal keeps trying.`,
      };
    case "refused":
      return {
        kind: "stopped",
        title: closeCode === CloseCode.full ? "System full" : "Not connected",
        detail: reason,
        action: "tryAgain",
      };
    case "attached":
      return isPasting ? { kind: "passing", title: "Pasting", action: "cancelPaste" } : undefined;
    case "closed":
      return undefined;
  }
}

export class Banner {
  readonly element = element("div", { role: "status" });
  readonly #title = element("strong");
  readonly #detail = element("p");
  readonly #button: HTMLButtonElement;
  readonly #box: HTMLElement;
  #action: keyof BannerActions | undefined;

  constructor(actions: BannerActions) {
    this.#button = button({}, () => this.#action && actions[this.#action]());
    const words = element("div", {}, this.#title, this.#detail);
    this.#box = element("div", { class: "banner", hidden: true }, words, this.#button);
    this.element.append(this.#box);
  }

  show(status: BoardStatus): void {
    this.#present(situationOf(status));
  }

  showMoved(): void {
    const detail = "It has been taken up in another terminal, or ended there.";
    this.#present({ kind: "stopped", title: "This board has moved", detail, action: "bringBack" });
  }

  showFailure(reason: string): void {
    const detail = `${reason} Reload the page to start again.`;
    this.#present({ kind: "stopped", title: "The board has stopped", detail });
  }

  #present(situation: Situation | undefined): void {
    this.#box.hidden = !situation;
    if (situation) {
      const { kind, title, detail = "", action } = situation;
      this.#box.dataset.kind = kind;
      setText(this.#title, title);
      setText(this.#detail, detail);
      setText(this.#button, action ? ACTION_LABELS[action] : "");
      this.#button.hidden = !action;
      this.#action = action;
    }
  }
}
