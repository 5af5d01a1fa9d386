// The glass: xterm.js, held at the CRT's 24 rows and 80 or 132 columns, or at a frame's.
import { Terminal as Xterm } from "@xterm/xterm";
import type { VideoFrame } from "../../../board/video.ts";
import { COLUMNS, ROWS } from "../../../crt/host-window.ts";
import { element } from "../page/dom.ts";
import { PHOSPHORS, themeOf } from "./phosphors.ts";
import type { Settings } from "./settings.ts";

const FONT = '"IBM Plex Mono"';
export const FONT_FAMILY = `${FONT}, "DejaVu Sans Mono", Menlo, Consolas, monospace`;
/** The font's cell, in ems. */
export const GLYPH_WIDTH = 0.6;
const GLYPH_HEIGHT = 1.3;
/** A frame has the proportions of the tube that it was drawn for. */
const FRAME_ASPECT = 4 / 3;
const BOLD = 600;
const SCROLLBACK_LINES = 2000;
/** xterm.js ends a run of writes at an empty one, so a marker among them is a NUL. */
const NO_EFFECT = "\0";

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
    fontFamily: FONT_FAMILY,
    fontWeightBold: BOLD,
    scrollback: SCROLLBACK_LINES,
    // It would send arrow keys, which period programs take for commands.
    altClickMovesCursor: false,
  });
  #reshaped = (): void => undefined;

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

  /** Likewise. Undefined is the CRT's shape. */
  setFrameShape(frame: VideoFrame | undefined): void {
    const { columns, rows } = frame ?? { columns: COLUMNS, rows: ROWS };
    const fittingHeight = (columns * GLYPH_WIDTH) / FRAME_ASPECT / (rows * GLYPH_HEIGHT);
    this.write(NO_EFFECT, () => {
      this.xterm.options.lineHeight = frame ? fittingHeight : 1;
      this.xterm.resize(columns, rows);
      this.#reshaped();
    });
  }

  onReshape(hear: () => void): void {
    this.#reshaped = hear;
  }

  /** Shows a picture in place of the text, until it is removed. */
  cover(picture: HTMLElement): void {
    this.element.querySelector(".xterm-screen")?.prepend(picture);
  }

  /** The rows that are in view. */
  get text(): string {
    const buffer = this.xterm.buffer.active;
    const rows = Array.from({ length: this.xterm.rows }, (_, row) =>
      buffer.getLine(buffer.viewportY + row),
    );
    return rows
      .map((row) => row?.translateToString().trimEnd())
      .join("\n")
      .trimEnd();
  }
}
