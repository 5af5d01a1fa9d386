// Builds elements. Strings only ever become text nodes, so users' text stays text.

/** An attribute that is false or undefined is left out. */
export type Attributes = Record<string, string | boolean | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      created.setAttribute(name, value === true ? "" : value);
    }
  }
  created.append(...children);
  return created;
}

export function button(
  attributes: Attributes,
  press: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  const created = element("button", { type: "button", ...attributes }, ...children);
  created.addEventListener("click", () => press());
  return created;
}

/** Leaves unchanged text alone, so that a screen reader does not say it again. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

/** The second click of a double click does nothing, even if another button has come under it. */
export function ignoreSecondClicks(area: HTMLElement): void {
  const swallow = (event: MouseEvent): void => {
    if (event.detail > 1 && (event.target as Element).closest("button, a")) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  area.addEventListener("click", swallow, { capture: true });
}
