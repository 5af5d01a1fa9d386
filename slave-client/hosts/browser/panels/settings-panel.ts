import type { CrtName } from "../../../crt/index.ts";
import { button, element } from "../page/dom.ts";
import { CHOICES, type Choice, type Settings, type SettingsStore } from "../terminal/settings.ts";
import type { Panel } from "./dock.ts";
import type { PasswordForm } from "./password-form.ts";

export class SettingsPanel implements Panel {
  readonly title = "Settings";
  readonly icon = "settings";
  readonly element: HTMLElement;
  readonly #settings: SettingsStore;
  readonly #passwordForm: PasswordForm;
  readonly #crtNote = element("p", { class: "aside" });

  constructor(settings: SettingsStore, passwordForm: PasswordForm, signOut: () => void) {
    this.#passwordForm = passwordForm;
    this.#settings = settings;
    const group = (name: string, ...parts: HTMLElement[]): HTMLElement =>
      element("fieldset", {}, element("legend", {}, name), ...parts);
    this.element = element(
      "div",
      { class: "settings" },
      group(
        "Screen",
        this.#field("phosphor", "Phosphor"),
        this.#field("fontSize", "Font size"),
        this.#field("bell", "Bell"),
        this.#field("screenReader", "Screen reader"),
      ),
      group("Machine", this.#field("speed", "Speed"), this.#field("crt", "CRT"), this.#crtNote),
      group(
        "Keyboard",
        this.#field("backspace", "Backspace"),
        this.#field("arrows", "Arrow keys"),
        this.#field("zapple", "Ctrl+\\"),
        this.#field("keyRow", "Key row"),
      ),
      passwordForm.element,
      button({}, signOut, "Sign out"),
    );
  }

  opened(): void {
    // While the master is away the form stays as it was, and the banner says why.
    this.#passwordForm.refresh().catch(() => undefined);
  }

  /** The board may be emulating another CRT than the chosen one, because an overlay said so. */
  showCrt(name: CrtName): void {
    const label = CHOICES.crt.find(([offered]) => offered === name)?.[1] ?? name;
    this.#crtNote.textContent =
      name === this.#settings.current.crt ? "" : `An overlay has chosen ${label}, until Reset.`;
  }

  #field(name: keyof Settings, label: string): HTMLElement {
    const choices: readonly Choice<unknown>[] = CHOICES[name];
    const id = `setting-${name}`;
    const select = element(
      "select",
      { id },
      ...choices.map(([, text]) => element("option", {}, text)),
    );
    select.addEventListener("change", () => {
      this.#settings.change({ [name]: choices[select.selectedIndex]?.[0] });
    });
    this.#settings.follow((settings) => {
      select.selectedIndex = choices.findIndex(([value]) => value === settings[name]);
    });
    return element("div", { class: "field" }, element("label", { for: id }, label), select);
  }
}
