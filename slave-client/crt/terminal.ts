// The state of one CRT: its screen, the model whose codes it now obeys, and its modes.
import type { Carrier } from "../board/carrier.ts";
import { CSI, HostWindow } from "./host-window.ts";
import { ESC, type Keyboard, type Sequence } from "./model.ts";
import type { Attribute } from "./pen.ts";
import { Screen, type Wrap } from "./screen.ts";

export type Command = (terminal: Terminal) => Sequence | void;

export type CommandTable = Readonly<Record<string, Command>>;

/** A CRT model is a set of tables: what its codes and escape sequences do, and its keys. */
export interface Model {
  readonly wrap: Wrap;
  /** By control character. */
  readonly controls: CommandTable;
  /** By the character after ESC. */
  readonly escapes: CommandTable;
  readonly keys: Keyboard;
  /** Called when an operating system's prompt shows that the last program has ended. */
  readonly atPrompt?: (terminal: Terminal) => void;
}

/** The only modes of the host that a guest can change. */
const HOST_MODES = {
  hiddenCursor: { on: `${CSI}?25l`, off: `${CSI}?25h` },
  reverseScreen: { on: `${CSI}?5h`, off: `${CSI}?5l` },
  applicationKeypad: { on: `${ESC}=`, off: `${ESC}>` },
} as const;

export type HostMode = keyof typeof HOST_MODES;

interface Modes {
  applicationArrows: boolean;
  lineFeedReturns: boolean;
  returnFeedsLine: boolean;
  /** The Viewpoint tags characters, and gives all tagged ones the same attributes. */
  isTagging: boolean;
  tagAttributes: readonly Attribute[];
}

const MODES_AT_POWER_ON: Readonly<Modes> = {
  applicationArrows: false,
  lineFeedReturns: false,
  returnFeedsLine: false,
  isTagging: false,
  tagAttributes: ["reverse"],
};

export class Terminal {
  readonly host = new HostWindow();
  screen = new Screen(this.host);
  modes = { ...MODES_AT_POWER_ON };
  private readonly hostModes = new Set<HostMode>();

  constructor(
    public model: Model,
    readonly reply: (text: string) => void,
  ) {}

  print(character: string): void {
    this.screen.print(character, this.model.wrap);
  }

  isInHostMode(mode: HostMode): boolean {
    return this.hostModes.has(mode);
  }

  setHostMode(mode: HostMode, isOn: boolean): void {
    if (isOn) {
      this.hostModes.add(mode);
      this.host.send(HOST_MODES[mode].on);
    } else if (this.hostModes.delete(mode)) {
      this.host.send(HOST_MODES[mode].off);
    }
  }

  /** Returns every mode and attribute to its first state, and leaves the text. */
  resetModes(): void {
    this.host.send(`${CSI}0m`);
    for (const mode of this.hostModes) {
      this.setHostMode(mode, false);
    }
    this.screen = new Screen(this.host);
    this.modes = { ...MODES_AT_POWER_ON };
  }

  carry(state: Carrier): void {
    state.fields(this, "modes");
    state.contents("hostModes", this.hostModes);
    state.parts({ host: this.host, screen: this.screen });
  }
}
