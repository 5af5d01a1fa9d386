// The keys that a touch screen's keyboard lacks.
import { button, element } from "../page/dom.ts";
import { icon, type IconName } from "../page/icons.ts";
import { controlCodeOf } from "./keyboard.ts";

const NAMED_KEYS = { Esc: "\x1b", Tab: "\t", Del: "\x1b[3~" };
const CONTROL_LETTERS = ["C", "S", "Z"];
const ARROWS: readonly [name: IconName, input: string][] = [
  ["left", "\x1b[D"],
  ["right", "\x1b[C"],
  ["up", "\x1b[A"],
  ["down", "\x1b[B"],
];

export class KeyRow {
  readonly element = element("div", {
    class: "key-row",
    role: "group",
    "aria-label": "Control keys",
  });
  readonly #control: HTMLButtonElement;
  readonly #ownKeys: readonly HTMLElement[];
  #isControlHeld = false;

  /** `wantLetter` brings up the keyboard, for the key that follows Ctrl. */
  constructor(press: (input: string) => void, wantLetter: () => void) {
    const toggleControl = (): void => {
      this.#holdControl(!this.#isControlHeld);
      wantLetter();
    };
    this.#control = button({ "aria-pressed": "false" }, toggleControl, "Ctrl");
    this.#ownKeys = [
      this.#control,
      ...Object.entries(NAMED_KEYS).map(([name, input]) => button({}, () => press(input), name)),
      ...CONTROL_LETTERS.map((letter) =>
        button({}, () => press(controlCodeOf(letter) ?? ""), `^${letter}`),
      ),
      button({}, () => press("\r"), "Return"),
      ...ARROWS.map(([name, input]) =>
        button({ "aria-label": `Arrow ${name}` }, () => press(input), icon(name)),
      ),
    ];
    this.replaceKeys(undefined);
    // Taking the focus would put the device's keyboard away.
    this.element.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /** For a servant with a keyboard of its own. Undefined brings the CRT's keys back. */
  replaceKeys(keys: readonly HTMLElement[] | undefined): void {
    this.element.replaceChildren(...(keys ?? this.#ownKeys));
  }

  /** Ctrl holds for one key. */
  applyControl(input: string): string {
    if (!this.#isControlHeld) {
      return input;
    }
    this.#holdControl(false);
    return controlCodeOf(input) ?? input;
  }

  #holdControl(isHeld: boolean): void {
    this.#isControlHeld = isHeld;
    this.#control.setAttribute("aria-pressed", String(isHeld));
  }
}
