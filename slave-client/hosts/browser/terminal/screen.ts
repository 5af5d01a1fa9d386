// The glass: xterm.js, held at the CRT's 24 rows and 80 or 132 columns.
import { Terminal as Xterm } from "@xterm/xterm";
import { COLUMNS, ROWS } from "../../../crt/host-window.ts";
import { element } from "../page/dom.ts";
import { PHOSPHORS, themeOf } from "./phosphors.ts";
import type { Settings } from "./settings.ts";

const FONT = '"IBM Plex Mono"';
const BOLD = 600;
const SCROLLBACK_LINES = 2000;

/** xterm.js measures its font once, so the font has to be there first. */
export async function loadScreenFont(): Promise<void> {
  await Promise.allSettled(
    ["normal", BOLD].map((weight) => document.fonts.load(`${weight} 1em ${FONT}`)),
  );
}

export class Screen {
  readonly element = element("div", { class: "glass" });
  readonly xterm = new Xterm({
    cols: COLUMNS,
    rows: ROWS,
    fontFamily: `${FONT}, "DejaVu Sans Mono", Menlo, Consolas, monospace`,
    fontWeightBold: BOLD,
    scrollback: SCROLLBACK_LINES,
    // It would send arrow keys, which period programs take for commands.
    altClickMovesCursor: false,
  });

  /** Call once the element is in the document. */
  open(): void {
    const raster = element("div", { class: "raster" });
    this.element.prepend(raster);
    this.xterm.open(raster);
    this.xterm.textarea?.setAttribute("aria-label", "Terminal. Shift+Tab leaves it.");
    this.element.addEventListener("click", () => this.focus());
  }

  focus(): void {
    this.xterm.focus();
  }

  configure({ phosphor, screenReader }: Settings): void {
    this.element.dataset.phosphor = phosphor;
    document.body.style.setProperty("--ink", PHOSPHORS[phosphor].ink);
    document.body.style.setProperty("--glass", PHOSPHORS[phosphor].glass);
    this.xterm.options.theme = themeOf(phosphor);
    this.xterm.options.screenReaderMode = screenReader;
  }

  write(text: string, shown: () => void): void {
    if (document.hidden) {
      // xterm.js parses on a timer, which a hidden tab all but stops; but after input, at once.
      this.xterm.input("");
    }
    this.xterm.write(text, shown);
  }

  /** Takes effect after what has been written so far. */
  setColumns(columns: number): void {
    this.write("", () => this.xterm.resize(columns, ROWS));
  }

  /** The rows that are in view. */
  get text(): string {
    const buffer = this.xterm.buffer.active;
    const rows = Array.from({ length: ROWS }, (_, row) => buffer.getLine(buffer.viewportY + row));
    return rows
      .map((row) => row?.translateToString().trimEnd())
      .join("\n")
      .trimEnd();
  }
}
