import { element } from "../page/dom.ts";

export type Choice = readonly [value: string, text: string];

/** A labelled list that is filled again and again, without closing under the user's hand. */
export class Chooser {
  readonly element: HTMLElement;
  readonly #select: HTMLSelectElement;
  #shown = "";

  constructor(label: string, chosen: (value: string) => void) {
    this.#select = element("select", { "aria-label": label });
    this.#select.addEventListener("change", () => chosen(this.#select.value));
    this.element = element("label", { hidden: true }, element("span", {}, label), this.#select);
  }

  /** It is hidden while there is nothing to choose between. */
  show(choices: readonly Choice[], value: string): void {
    const summary = JSON.stringify([choices, value]);
    if (summary !== this.#shown) {
      this.#shown = summary;
      this.#select.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
      this.#select.value = value;
      this.element.hidden = choices.length < 2;
    }
  }
}
