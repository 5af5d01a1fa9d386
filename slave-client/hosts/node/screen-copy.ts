// What a hosted board's screen shows, for a terminal that comes to it later.
import serializer from "@xterm/addon-serialize";
import headless from "@xterm/headless";
import { COLUMNS, CSI, ROWS } from "../../crt/host-window.ts";

export class ScreenCopy {
  readonly #screen = new headless.Terminal({
    cols: COLUMNS,
    rows: ROWS,
    scrollback: 0,
    allowProposedApi: true,
  });
  readonly #serializer = new serializer.SerializeAddon();

  constructor() {
    this.#screen.loadAddon(this.#serializer);
  }

  /** `copied` is called once the text, and all before it, is on the copy. */
  write(text: string, copied: () => void): void {
    this.#screen.write(text, copied);
  }

  /** ANSI text that draws the screen at the top of a terminal, with the cursor in its place. */
  redraw(): string {
    return `${CSI}H${CSI}2J${this.#serializer.serialize({ excludeAltBuffer: true })}`;
  }
}
