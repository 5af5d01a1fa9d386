// The TRS-80's keys that other keyboards lack: as a row for touch screens, and as help.
import { KeyCode } from "../../../board/key-codes.ts";
import { button, element } from "../page/dom.ts";
import { icon } from "../page/icons.ts";
import type { HeldKeys } from "./held-keys.ts";

/** Types what a terminal sends for a key. */
type Press = (input: string) => void;

const ARROWS = [
  ["left", "D"],
  ["right", "C"],
  ["up", "A"],
  ["down", "B"],
] as const;

const HELP: readonly [name: string, standIns: string[], input: string, meaning: string][] = [
  ["BREAK", ["Esc", "Ctrl+C"], "\x1b", "Stops a program or a listing."],
  ["CLEAR", ["Home", "Ctrl+L"], "\x1b[H", "Clears the screen, and starts many games."],
  ["SHIFT @", ["`"], "`", "Pauses a listing."],
  ["SHIFT 0", ["F4"], "\x1bOS", "Turns lower case on and off."],
  ["Minidos", ["F6"], "\x1b[17~", "Opens Minidos within a program."],
  ["JKL", ["F7"], "\x1b[18~", "Prints the screen."],
  ["HJK", ["F8"], "\x1b[19~", "Prints the screen with its graphics."],
  ["SHIFT BREAK", ["F9"], "\x1b[20~", "Enters DEBUG, when that is on."],
  ["F1", ["F1"], "\x1bOP", "The Model 4's function key."],
  ["F2", ["F2"], "\x1bOQ", "Likewise."],
  ["F3", ["F3"], "\x1bOR", "Likewise."],
];

/** Each key's name is a button that presses it. */
export function specialKeyHelp(press: Press): HTMLElement[] {
  return HELP.flatMap(([name, standIns, input, meaning]) => [
    element(
      "dt",
      {},
      button({}, () => press(input), name),
      ...standIns.map((key) => element("kbd", {}, key)),
    ),
    element("dd", {}, meaning),
  ]);
}

export class SpecialKeyRow {
  readonly buttons: readonly HTMLElement[];
  readonly #press: Press;
  readonly #held: HeldKeys;
  readonly #shift = button({ "aria-pressed": "false" }, () => this.#toggleShift(), "Shift");
  #isShifted = false;

  constructor(press: Press, held: HeldKeys) {
    this.#press = press;
    this.#held = held;
    const arrows = ARROWS.map(([name, letter]) => {
      const input = (): string => `\x1b[${this.#isShifted ? "1;2" : ""}${letter}`;
      const arrow = this.#key(icon(name), KeyCode[name], input);
      arrow.setAttribute("aria-label", `Arrow ${name}`);
      return arrow;
    });
    this.buttons = [
      this.#shift,
      this.#key("Break", 0x1b, () => "\x1b"),
      this.#key("Clear", KeyCode.home, () => "\x1b[H"),
      this.#key("@", 0x40, () => (this.#isShifted ? "`" : "@")),
      this.#key("1", 0x31),
      this.#key("2", 0x32),
      this.#key("Enter", 0x0d),
      this.#key("Space", 0x20),
      ...arrows,
    ];
  }

  /** It is down for as long as a finger is on it, and two can be down at once. */
  #key(
    label: Node | string,
    key: number,
    input = (): string => String.fromCharCode(key),
  ): HTMLElement {
    const created = element("button", { type: "button" }, label);
    const type = (): void => {
      this.#press(input());
      if (this.#isShifted) {
        this.#toggleShift();
      }
    };
    created.addEventListener("pointerdown", () => {
      this.#held.hold(created, key);
      type();
    });
    for (const name of ["pointerup", "pointercancel", "pointerleave"]) {
      created.addEventListener(name, () => this.#held.release(created));
    }
    // A click that no pointer made comes from the keyboard or a screen reader.
    created.addEventListener("click", ({ detail }) => detail === 0 && type());
    created.addEventListener("contextmenu", (event) => event.preventDefault());
    return created;
  }

  #toggleShift(): void {
    this.#isShifted = !this.#isShifted;
    this.#shift.setAttribute("aria-pressed", String(this.#isShifted));
    if (this.#isShifted) {
      this.#held.hold(this.#shift, KeyCode.shift);
    } else {
      this.#held.release(this.#shift);
    }
  }
}
