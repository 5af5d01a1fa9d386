import { button, element } from "../page/dom.ts";
import { icon, type IconName } from "../page/icons.ts";

export class Toolbar {
  readonly element: HTMLElement;
  readonly #tools = element("nav", { "aria-label": "Tools" });

  constructor(caption: string) {
    this.element = element(
      "header",
      { class: "toolbar" },
      element("h1", {}, "mdzos"),
      element("span", { class: "caption" }, caption),
      this.#tools,
    );
  }

  add(label: string, iconName: IconName, press: () => void): HTMLButtonElement {
    const attributes = { class: "quiet", title: label, "aria-label": label };
    const tool = button(attributes, press, icon(iconName), element("span", {}, label));
    this.#tools.append(tool);
    return tool;
  }
}
