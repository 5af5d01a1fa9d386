// The screen's memory and the switches that say how it is shown. A position counts cells from the
// top left corner.
import type { Carrier } from "../../board/carrier.ts";
import { BLOCKS_ACROSS, BLOCKS_DOWN } from "../../board/sextants.ts";
import { REVERSED } from "../../board/video.ts";
import type { Computer } from "./computer.ts";
import { FIRST_GRAPHIC, glyphOf, isGraphic } from "./glyphs.ts";

export const PAGE_SIZE = 1024;
export const SPACE = 0x20;
const ROWS_BY_COLUMNS = { 64: 16, 80: 24 } as const;
export { BLOCKS_ACROSS, BLOCKS_DOWN };
const Option = { eightyColumns: 0x04, reverse: 0x08, secondPage: 0x80 } as const;

export class VideoRam {
  columns: 64 | 80;
  /** Only the even columns show, at twice their width. */
  isWide = false;
  /** Bit 7 reverses a character, in place of choosing graphics. */
  isReversing = false;
  isAlternateSet = false;
  /** How often it has scrolled. */
  scrolls = 0;

  readonly #computer: Computer;
  /** Where a port does the paging: the page that is not in memory. */
  #hidden: Uint8Array = new Uint8Array(PAGE_SIZE).fill(SPACE);
  #page = 0;
  readonly #glyphTables = new Map<string, readonly number[]>();

  constructor(computer: Computer) {
    this.#computer = computer;
    this.columns = computer.model.columnsAtBoot;
  }

  get rows(): number {
    return ROWS_BY_COLUMNS[this.columns];
  }

  get size(): number {
    return this.columns * this.rows;
  }

  /** The Model 4's port 84H. */
  get options(): number {
    return (
      (this.columns === 80 ? Option.eightyColumns : 0) |
      (this.isReversing ? Option.reverse : 0) |
      (this.#page === 1 ? Option.secondPage : 0)
    );
  }

  set options(value: number) {
    this.columns = value & Option.eightyColumns ? 80 : 64;
    this.isReversing = (value & Option.reverse) !== 0;
    this.selectPage(value & Option.secondPage ? 1 : 0);
  }

  selectPage(page: number): void {
    const { memory, model } = this.#computer;
    if (page !== this.#page && model.secondVideoPage === undefined) {
      const leaving = memory.read(model.videoStart, PAGE_SIZE);
      memory.write(model.videoStart, this.#hidden);
      this.#hidden = leaving;
      this.#page = page;
    }
  }

  /** Where a program finds that position, once its page is selected. */
  addressOf(position: number): number {
    const { videoStart, secondVideoPage = videoStart } = this.#computer.model;
    return position < PAGE_SIZE ? videoStart + position : secondVideoPage + position - PAGE_SIZE;
  }

  /** `page` settles it where both pages have one address. */
  positionOf(address: number, page: number): number {
    const { secondVideoPage } = this.#computer.model;
    const isSecond =
      secondVideoPage === undefined
        ? page === 1
        : address >= secondVideoPage && address < secondVideoPage + PAGE_SIZE;
    return ((isSecond ? PAGE_SIZE : 0) + (address % PAGE_SIZE)) % this.size;
  }

  read(position: number): number {
    return this.#isHidden(position)
      ? (this.#hidden[position % PAGE_SIZE] ?? SPACE)
      : this.#computer.memory.readByte(this.addressOf(position));
  }

  write(position: number, code: number): void {
    if (this.#isHidden(position)) {
      this.#hidden[position % PAGE_SIZE] = code;
    } else {
      this.#computer.memory.writeByte(this.addressOf(position), code);
    }
  }

  /** A copy of every cell. */
  contents(): Uint8Array {
    const contents = new Uint8Array(this.size);
    for (let start = 0; start < this.size; start += PAGE_SIZE) {
      contents.set(this.#pageAt(start).subarray(0, this.size - start), start);
    }
    return contents;
  }

  restore(contents: Uint8Array): void {
    for (let start = 0; start < contents.length; start += PAGE_SIZE) {
      const part = contents.subarray(start, start + PAGE_SIZE);
      if (this.#isHidden(start)) {
        this.#hidden.set(part);
      } else {
        this.#computer.memory.write(this.addressOf(start), part);
      }
    }
  }

  /** Moves the rows from that position on up by one. The last row is left as it was. */
  scroll(start: number): void {
    this.scrolls++;
    this.restore(this.contents().copyWithin(start, start + this.columns));
  }

  /** For a frame. */
  cells(): Uint32Array {
    const glyphs = this.#glyphs();
    const codes = this.contents();
    const cells = new Uint32Array(codes.length);
    for (let position = 0; position < codes.length; position++) {
      cells[position] = glyphs[codes[position] ?? SPACE] ?? SPACE;
    }
    return cells;
  }

  /** One of the blocks that SET and RESET draw with; text counts as dark. */
  isLit(x: number, y: number): boolean {
    const { position, bit } = this.#blockAt(x, y);
    const code = this.read(position);
    return isGraphic(code) && (code & bit) !== 0;
  }

  setLit(x: number, y: number, isLit: boolean): void {
    const { position, bit } = this.#blockAt(x, y);
    const code = this.read(position);
    const blocks = isGraphic(code) ? code : FIRST_GRAPHIC;
    this.write(position, isLit ? blocks | bit : blocks & ~bit);
  }

  /** As a frame's cell: a code point, perhaps with `REVERSED`. */
  cellOf(code: number): number {
    const isReversed = this.isReversing && code >= FIRST_GRAPHIC;
    const shown = isReversed ? code - FIRST_GRAPHIC : code;
    const glyph = glyphOf(shown, this.#computer.model, this.isAlternateSet);
    return (glyph.codePointAt(0) ?? SPACE) + (isReversed ? REVERSED : 0);
  }

  carry(state: Carrier): void {
    state.fields(this, "columns", "isWide", "isReversing", "isAlternateSet", "scrolls");
    this.#hidden = state.value("hidden", this.#hidden);
    this.#page = state.value("page", this.#page);
  }

  /** Every code's cell, as the switches stand. */
  #glyphs(): readonly number[] {
    const switches = `${this.isReversing} ${this.isAlternateSet}`;
    const table =
      this.#glyphTables.get(switches) ??
      Array.from({ length: 0x100 }, (_, code) => this.cellOf(code));
    this.#glyphTables.set(switches, table);
    return table;
  }

  #pageAt(start: number): Uint8Array {
    const address = this.addressOf(start);
    const { bytes } = this.#computer.memory;
    return this.#isHidden(start) ? this.#hidden : bytes.subarray(address, address + PAGE_SIZE);
  }

  #blockAt(x: number, y: number): { position: number; bit: number } {
    return {
      position: Math.floor(y / BLOCKS_DOWN) * this.columns + Math.floor(x / BLOCKS_ACROSS),
      bit: 1 << ((y % BLOCKS_DOWN) * BLOCKS_ACROSS + (x % BLOCKS_ACROSS)),
    };
  }

  #isHidden(position: number): boolean {
    const isPaged = this.#computer.model.secondVideoPage === undefined;
    return isPaged && Math.floor(position / PAGE_SIZE) !== this.#page;
  }
}
