// Draws one row of cells. Blocks are rectangles on whole pixels, so they meet without seams
// whatever the size and the fonts.
import { ALL_BLOCKS, BLOCKS_ACROSS, BLOCKS_DOWN, blocksOf } from "../../../board/sextants.ts";
import { REVERSED, type VideoFrame } from "../../../board/video.ts";
import { FONT_FAMILY, GLYPH_WIDTH } from "../terminal/screen.ts";

const CURSOR_BLOCKS = 0b110000;
/** As parts of a cell's height. Capitals then fill the upper part of it, as the TRS-80's did. */
const EM_HEIGHT = 0.78;
const BASELINE = 0.72;

type Grid = Pick<VideoFrame, "columns" | "rows">;

export class RowPen {
  readonly #context: CanvasRenderingContext2D;
  readonly #grid: Grid;
  readonly #row: number;
  readonly #cellWidth: number;
  readonly #cellHeight: number;

  constructor(context: CanvasRenderingContext2D, grid: Grid, row: number) {
    this.#context = context;
    this.#grid = grid;
    this.#row = row;
    this.#cellWidth = context.canvas.width / grid.columns;
    this.#cellHeight = context.canvas.height / grid.rows;
  }

  draw(cells: Uint32Array, ink: string, cursorColumn: number | undefined): void {
    const context = this.#context;
    const top = this.#topOf(0);
    const area = [0, top, context.canvas.width, this.#topOf(BLOCKS_DOWN) - top] as const;
    context.save();
    context.beginPath();
    context.rect(...area);
    context.clip();
    context.clearRect(...area);
    context.fillStyle = ink;
    context.font = `${this.#cellHeight * EM_HEIGHT}px ${FONT_FAMILY}`;
    context.textAlign = "center";
    cells.forEach((cell, column) => this.#drawCell(cell, column));
    if (cursorColumn !== undefined) {
      this.#invert(CURSOR_BLOCKS, cursorColumn);
    }
    context.restore();
  }

  #drawCell(cell: number, column: number): void {
    const blocks = blocksOf(cell % REVERSED);
    if (blocks === undefined) {
      this.#drawGlyph(String.fromCodePoint(cell % REVERSED), column);
    } else {
      this.#drawBlocks(blocks, column);
    }
    if (cell >= REVERSED) {
      this.#invert(ALL_BLOCKS, column);
    }
  }

  #drawGlyph(glyph: string, column: number): void {
    const stretch = this.#cellWidth / (this.#cellHeight * EM_HEIGHT * GLYPH_WIDTH);
    const middle = (column + 0.5) * this.#cellWidth;
    const baseline = Math.round((this.#row + BASELINE) * this.#cellHeight);
    this.#context.setTransform(stretch, 0, 0, 1, middle, baseline);
    this.#context.fillText(glyph, 0, 0, this.#cellWidth / stretch);
    this.#context.resetTransform();
  }

  #drawBlocks(blocks: number, column: number): void {
    for (let block = 0; blocks >> block > 0; block++) {
      if (blocks & (1 << block)) {
        const across = column * BLOCKS_ACROSS + (block % BLOCKS_ACROSS);
        const down = Math.floor(block / BLOCKS_ACROSS);
        const left = this.#leftOf(across);
        const top = this.#topOf(down);
        const [right, bottom] = [this.#leftOf(across + 1), this.#topOf(down + 1)];
        this.#context.fillRect(left, top, right - left, bottom - top);
      }
    }
  }

  #invert(blocks: number, column: number): void {
    this.#context.globalCompositeOperation = "xor";
    this.#drawBlocks(blocks, column);
    this.#context.globalCompositeOperation = "source-over";
  }

  /** Of the screen's nth column of blocks. */
  #leftOf(across: number): number {
    return Math.round((across * this.#context.canvas.width) / (this.#grid.columns * BLOCKS_ACROSS));
  }

  /** Of this row's nth line of blocks. */
  #topOf(down: number): number {
    const line = this.#row * BLOCKS_DOWN + down;
    return Math.round((line * this.#context.canvas.height) / (this.#grid.rows * BLOCKS_DOWN));
  }
}
