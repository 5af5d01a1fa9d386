// The place beside the terminal where one panel at a time is open.
import { button, element } from "../page/dom.ts";
import { icon, type IconName } from "../page/icons.ts";
import type { Toolbar } from "../terminal/toolbar.ts";

export interface Panel {
  readonly title: string;
  readonly icon: IconName;
  readonly element: HTMLElement;
  /** A panel that follows something does so only between these two. */
  opened?(): void;
  closed?(): void;
}

export class Dock {
  readonly element = element("aside", { class: "dock", hidden: true, tabindex: "-1" });
  readonly #toolbar: Toolbar;
  readonly #returnFocus: () => void;
  #open: { panel: Panel; tool: HTMLElement } | undefined;

  constructor(toolbar: Toolbar, returnFocus: () => void) {
    this.#toolbar = toolbar;
    this.#returnFocus = returnFocus;
    this.element.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        this.#close();
      }
    });
  }

  /** Gives the panel a button in the toolbar. */
  add(panel: Panel): void {
    const tool = this.#toolbar.add(panel.title, panel.icon, () =>
      this.#open?.panel === panel ? this.#close() : this.#show(panel, tool),
    );
    tool.setAttribute("aria-expanded", "false");
  }

  #show(panel: Panel, tool: HTMLElement): void {
    this.#putAway();
    this.#open = { panel, tool };
    tool.setAttribute("aria-expanded", "true");
    const close = button(
      { class: "quiet", "aria-label": "Close" },
      () => this.#close(),
      icon("close"),
    );
    this.element.replaceChildren(
      element("header", {}, element("h2", {}, panel.title), close),
      element("div", { class: "panel" }, panel.element),
    );
    this.element.setAttribute("aria-label", panel.title);
    this.element.hidden = false;
    this.element.focus();
    panel.opened?.();
  }

  #putAway(): void {
    this.#open?.tool.setAttribute("aria-expanded", "false");
    this.#open?.panel.closed?.();
    this.#open = undefined;
  }

  #close(): void {
    this.#putAway();
    this.element.hidden = true;
    this.#returnFocus();
  }
}
