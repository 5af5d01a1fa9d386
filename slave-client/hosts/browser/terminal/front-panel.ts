// Below the glass: who and where you are, the lamps, and the switches.
import { CloseCode } from "#protocol";
import type { Speed } from "../../../board/board-clock.ts";
import { describePlace } from "../files/place.ts";
import { button, element, setText } from "../page/dom.ts";
import type { BoardStatus } from "../worker/messages.ts";

/** Long enough for one sector to be seen. */
const GLOW_MS = 150;
const NOTHING = "–";

function describeLink({ link, closeCode }: BoardStatus): string {
  switch (link) {
    case "attached":
      return "On line";
    case "connecting":
      return "Connecting";
    case "reconnecting":
      return "Waiting";
    default:
      return link === "refused" && closeCode === CloseCode.full ? "Full" : "Off line";
  }
}

/** Glows whenever its count goes up. */
class ActivityLamp {
  readonly element: HTMLElement;
  #count = 0;
  #fading: number | undefined;

  constructor(label: string) {
    this.element = element("span", { class: `lamp ${label.toLowerCase()}` }, label);
  }

  show(count: number): void {
    if (count !== this.#count) {
      this.#count = count;
      this.element.title = `${count} sectors`;
      this.element.classList.add("lit");
      clearTimeout(this.#fading);
      this.#fading = setTimeout(() => this.element.classList.remove("lit"), GLOW_MS);
    }
  }
}

export interface Switches {
  setSpeed(speed: Speed): void;
  reset(): void;
  sendBreak(): void;
  /** A switch has been pressed, and the keyboard should go back to the program. */
  released(): void;
}

export class FrontPanel {
  readonly element: HTMLElement;
  readonly #account = element("dd", {}, NOTHING);
  readonly #slave = element("dd", {}, NOTHING);
  readonly #servant = element("dd", {}, NOTHING);
  readonly #drive = element("span", {}, NOTHING);
  readonly #readOnly = element("span", { class: "badge", hidden: true }, "read-only");
  readonly #link = element("span", { class: "lamp link" }, "Connecting");
  readonly #reading = new ActivityLamp("Read");
  readonly #writing = new ActivityLamp("Write");
  readonly #speedSwitch: HTMLElement;
  #speed: Speed = "full";

  constructor(switches: Switches) {
    const readout = (name: string, ...parts: HTMLElement[]): HTMLElement =>
      element("div", { class: name.toLowerCase() }, element("dt", {}, name), ...parts);
    const control = (label: string, title: string, act: () => void): HTMLButtonElement => {
      const press = (): void => {
        act();
        switches.released();
      };
      return button({ class: "switch", title }, press, label);
    };
    this.#speedSwitch = control("4 MHz", "Run at the original speed, for games", () =>
      switches.setSpeed(this.#speed === "full" ? "period" : "full"),
    );
    const reset = control("Reset", "Reboot this slave; unsaved work is lost", () =>
      switches.reset(),
    );
    reset.classList.add("reset");

    this.element = element(
      "section",
      { class: "front-panel", "aria-label": "Front panel" },
      element(
        "dl",
        { class: "readouts" },
        readout("Account", this.#account),
        readout("Slave", this.#slave),
        readout("Servant", this.#servant),
        readout("Drive", element("dd", {}, this.#drive, this.#readOnly)),
      ),
      element("div", { class: "lamps" }, this.#link, this.#reading.element, this.#writing.element),
      element(
        "div",
        { class: "switches" },
        this.#speedSwitch,
        control("Break", "Interrupt the program", () => switches.sendBreak()),
        reset,
      ),
    );
  }

  show(status: BoardStatus): void {
    const { account, slave, servant, drive } = status;
    setText(this.#account, account?.name ?? NOTHING);
    setText(this.#slave, slave?.toString() ?? NOTHING);
    setText(this.#servant, servant ?? NOTHING);
    setText(this.#drive, drive ? describePlace(drive) : NOTHING);
    this.#readOnly.hidden = !drive?.readOnly;
    setText(this.#link, describeLink(status));
    this.#link.dataset.state = status.link;
    this.#speed = status.speed;
    setText(this.#speedSwitch, `${status.periodMegahertz} MHz`);
    this.#speedSwitch.setAttribute("aria-pressed", String(status.speed === "period"));
    this.#reading.show(status.sectorsRead);
    this.#writing.show(status.sectorsWritten);
  }
}
