// What the debugger's sections are made of.
import type { DebugRequest, DebugView } from "#slave-client/debugger/view";
import { element } from "../../page/dom.ts";

export type Send = (request: DebugRequest) => void;

/** It changes its elements in place, so that a running program takes neither focus nor clicks. */
export interface Section {
  readonly element: HTMLElement;
  show(view: DebugView): void;
}

export const Digits = { byte: 2, word: 4 } as const;

export function foldable(title: string, ...parts: HTMLElement[]): HTMLElement {
  return element("details", { open: true }, element("summary", {}, title), ...parts);
}

export function row(...parts: (Node | string)[]): HTMLElement {
  return element("div", { class: "tools" }, ...parts);
}

/** A hexadecimal number, taken at Enter or when the field is left. */
export class HexField {
  readonly element: HTMLInputElement;
  #shown = "";

  constructor(label: string, digits: number, take: (value: number) => void, cleared?: () => void) {
    const input = element("input", {
      class: `hex digits-${digits}`,
      "aria-label": label,
      maxlength: String(digits),
      pattern: "[0-9A-Fa-f]*",
      title: `${label}, in hexadecimal`,
      autocomplete: "off",
      spellcheck: "false",
    });
    const commit = (): void => {
      if (input.value === this.#shown || !input.reportValidity()) {
        return;
      }
      this.#shown = input.value;
      return input.value === "" ? cleared?.() : take(parseInt(input.value, 16));
    };
    input.addEventListener("focus", () => input.select());
    input.addEventListener("keydown", ({ key }) => key === "Enter" && commit());
    input.addEventListener("blur", () => {
      if (input.validity.valid) {
        commit();
      }
      input.value = this.#shown;
    });
    this.element = input;
  }

  labelled(text: string): HTMLElement {
    return element("label", {}, text, this.element);
  }

  /** What is being typed is left alone. */
  show(text: string): void {
    if (this.element.value === this.#shown && text !== this.#shown) {
      this.element.value = text;
    }
    this.#shown = text;
  }
}
