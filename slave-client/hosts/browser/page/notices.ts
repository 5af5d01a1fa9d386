// Short messages in the page's corner. Good news fades; warnings and errors stay until dismissed.
import { button, element } from "./dom.ts";
import { icon } from "./icons.ts";

export type Tone = "news" | "warning" | "error";

/** How long work shows how far it has come, and hears that the user has given up. */
export interface Progress {
  readonly signal: AbortSignal;
  advance(fraction: number): void;
  /** Whether giving up would now stop the work. Once a request has gone whole, it would not. */
  setStoppable?(isStoppable: boolean): void;
}

/** The oldest makes way beyond this. */
const MAX_NOTICES = 4;
const NEWS_MS = 6000;

export class Notices {
  readonly element = element("div", { class: "notices", role: "log", "aria-label": "Messages" });
  readonly #dismissed: () => void;

  /** `dismissed` is told when the user has closed one, whose button may have held the focus. */
  constructor(dismissed: () => void) {
    this.#dismissed = dismissed;
  }

  show(tone: Tone, text: string, details: readonly string[] = []): void {
    const notice = this.#add(tone, text, details);
    if (tone === "news") {
      setTimeout(() => notice.remove(), NEWS_MS);
    }
  }

  /** Shows the text, a bar and a way to cancel, for as long as the work takes. */
  async during<Result>(
    text: string,
    work: (progress: Progress) => Promise<Result>,
  ): Promise<Result> {
    const cancelling = new AbortController();
    const bar = element("progress", { "aria-label": text });
    const notice = this.#add("progress", text, []);
    notice.firstElementChild?.append(bar);
    const cancel = button({ class: "quiet" }, () => cancelling.abort(), "Cancel");
    notice.lastElementChild?.replaceWith(cancel);
    try {
      return await work({
        signal: cancelling.signal,
        advance: (fraction) => (bar.value = fraction),
        setStoppable: (isStoppable) => (cancel.disabled = !isStoppable),
      });
    } finally {
      notice.remove();
    }
  }

  #add(kind: Tone | "progress", text: string, details: readonly string[]): HTMLElement {
    const body = element("div", {}, element("p", {}, text));
    if (details.length > 0) {
      body.append(element("ul", {}, ...details.map((detail) => element("li", {}, detail))));
    }
    const notice = element("div", { class: `notice ${kind}` }, body);
    const dismiss = (): void => {
      notice.remove();
      this.#dismissed();
    };
    notice.append(button({ class: "quiet", "aria-label": "Dismiss" }, dismiss, icon("close")));
    if (this.element.childElementCount === MAX_NOTICES) {
      (this.element.querySelector(".news") ?? this.element.firstElementChild)?.remove();
    }
    this.element.append(notice);
    this.element.scrollTop = this.element.scrollHeight;
    return notice;
  }
}
