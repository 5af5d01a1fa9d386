// A memory-mapped screen on a canvas: the newest frame at each of the display's own, row by row.
import type { VideoFrame } from "../../../board/video.ts";
import { element } from "../page/dom.ts";
import { RowPen } from "./row-pen.ts";

const BLINK_MS = 500;
/** A cursor that has not moved for this many stays lit, so that an idle tab draws nothing. */
const MAX_BLINKS = 10;
/** A game left at its title for this long, with no key or pointer, is drawn less often. */
const UNATTENDED_MS = 60_000;
const UNATTENDED_REST_MS = 100;

export class Picture {
  readonly element = element("canvas", { class: "picture", "aria-hidden": "true" });
  readonly #context = this.element.getContext("2d") as CanvasRenderingContext2D;
  #frame: VideoFrame | undefined;
  /** By row: what the canvas has. */
  #drawn: string[] = [];
  #ink = "";
  #isDrawingDue = false;
  #isCursorLit = true;
  #lastAttended = performance.now();
  #blinks = 0;
  #blink: number | undefined;

  constructor() {
    new ResizeObserver(() => this.#resize()).observe(this.element);
    for (const name of ["keydown", "pointerdown", "pointermove"]) {
      addEventListener(name, () => (this.#lastAttended = performance.now()), { capture: true });
    }
  }

  show(frame: VideoFrame | undefined): void {
    if (frame?.columns !== this.#frame?.columns || frame?.isWide !== this.#frame?.isWide) {
      this.#drawn = [];
    }
    if (frame?.cursor !== this.#frame?.cursor) {
      this.#blinks = 0;
      this.#lightCursor(true);
    }
    this.#frame = frame;
    this.#drawSoon();
  }

  setInk(ink: string): void {
    this.#ink = ink;
    this.#drawn = [];
    this.#drawSoon();
  }

  #resize(): void {
    const { width, height } = this.element.getBoundingClientRect();
    this.element.width = Math.round(width * devicePixelRatio);
    this.element.height = Math.round(height * devicePixelRatio);
    this.#drawn = [];
    this.#draw();
  }

  #lightCursor(isLit: boolean): void {
    clearTimeout(this.#blink);
    this.#blink = undefined;
    this.#isCursorLit = isLit;
    this.#blinks += isLit ? 1 : 0;
    this.#drawSoon();
  }

  /** A hidden tab gets no animation frames, and so neither draws nor blinks. */
  #drawSoon(): void {
    if (this.#isDrawingDue) {
      return;
    }
    this.#isDrawingDue = true;
    const drawAtNextFrame = (): number =>
      requestAnimationFrame(() => {
        this.#isDrawingDue = false;
        this.#draw();
      });
    if (performance.now() - this.#lastAttended > UNATTENDED_MS) {
      setTimeout(drawAtNextFrame, UNATTENDED_REST_MS);
    } else {
      drawAtNextFrame();
    }
  }

  #draw(): void {
    const frame = this.#frame;
    if (!frame) {
      return;
    }
    const { columns, cursor, isCursorBlinking, isWide } = frame;
    const litCursor = this.#isCursorLit || !isCursorBlinking ? cursor : undefined;
    for (let row = 0; row < frame.rows; row++) {
      const cells = frame.cells.subarray(row * columns, (row + 1) * columns);
      const hasCursor = litCursor !== undefined && Math.floor(litCursor / columns) === row;
      const cursorColumn = hasCursor
        ? Math.floor((litCursor % columns) / (isWide ? 2 : 1))
        : undefined;
      const summary = `${cursorColumn} ${cells.join()}`;
      if (summary !== this.#drawn[row]) {
        this.#drawn[row] = summary;
        const shown = isWide ? cells.filter((_, column) => column % 2 === 0) : cells;
        const grid = { columns: shown.length, rows: frame.rows };
        new RowPen(this.#context, grid, row).draw(shown, this.#ink, cursorColumn);
      }
    }
    if (cursor !== undefined && isCursorBlinking && this.#blinks <= MAX_BLINKS) {
      this.#blink ??= setTimeout(() => this.#lightCursor(!this.#isCursorLit), BLINK_MS);
    }
  }
}
