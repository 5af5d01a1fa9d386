// The video driver: characters and control codes, at the cursor that the video DCB holds.
import type { Carrier } from "../../board/carrier.ts";
import type { Computer } from "./computer.ts";
import { VideoDcb } from "./control-blocks.ts";
import { FIRST_GRAPHIC } from "./glyphs.ts";
import type { Switches } from "./switches.ts";
import type { Transcript } from "./transcript.ts";
import { PAGE_SIZE, SPACE, type VideoRam } from "./video-ram.ts";

export const VideoCode = {
  beep: 0x07,
  rubOut: 0x08,
  lineFeed: 0x0a,
  newLine: 0x0d,
  cursorOn: 0x0e,
  cursorOff: 0x0f,
  reverseOn: 0x10,
  reverseOff: 0x11,
  fillToEnd: 0x12,
  homeOnly: 0x13,
  scroll: 0x14,
  swapCompression: 0x15,
  swapSpecials: 0x16,
  wide: 0x17,
  left: 0x18,
  right: 0x19,
  down: 0x1a,
  up: 0x1b,
  home: 0x1c,
  startOfLine: 0x1d,
  eraseLine: 0x1e,
  eraseToEnd: 0x1f,
} as const;

/** From here up, a code stands for that many spaces more than this. */
const SPACE_COMPRESSION = 0xc0;

type Controls = Readonly<Record<number, () => void>>;

export class VideoDriver {
  readonly #computer: Computer;
  readonly #ram: VideoRam;
  readonly #switches: Switches;
  readonly #transcript: Transcript | undefined;
  readonly #controls: Controls;
  #cursorPage = 0;
  #setsHighBit = false;
  #hasDrawnCursor = false;

  constructor(computer: Computer, ram: VideoRam, switches: Switches, transcript?: Transcript) {
    this.#computer = computer;
    this.#ram = ram;
    this.#switches = switches;
    this.#transcript = transcript;
    const { name, hasRom } = computer.model;
    const hasSpecials = name !== "1" && name !== "max80";
    this.#controls = {
      ...this.#commonControls(),
      ...(hasRom ? {} : this.#laterControls()),
      ...(hasSpecials ? this.#specialCharacterControls() : {}),
      ...(hasSpecials && !hasRom ? this.#reverseControls() : {}),
    };
  }

  get cursor(): number {
    const { memory, at } = this.#computer;
    const address = memory.readWord(at.VODCB + VideoDcb.cursorAddress);
    return this.#ram.positionOf(address, this.#cursorPage);
  }

  /** Wraps round the screen, and leaves the cursor's page in memory. */
  set cursor(wanted: number) {
    const { memory, at, model } = this.#computer;
    const ram = this.#ram;
    const position = (wanted + ram.size) % ram.size;
    this.#cursorPage = Math.floor(position / PAGE_SIZE);
    ram.selectPage(this.#cursorPage);
    memory.writeWord(at.VODCB + VideoDcb.cursorAddress, ram.addressOf(position));
    if (at.IMAGE !== undefined) {
      memory.writeByte(at.IMAGE, ram.options);
    }
    if (!model.hasRom) {
      memory.writeByte(at.VODCB + VideoDcb.column, position % ram.columns);
      memory.writeByte(at.VODCB + VideoDcb.row, Math.floor(position / ram.columns));
    }
  }

  /** In characters, so half the cell's column on a wide display. */
  get column(): number {
    return Math.floor((this.cursor % this.#ram.columns) / this.#step);
  }

  get isCursorOn(): boolean {
    const { memory, at } = this.#computer;
    return memory.readByte(at.VODCB + VideoDcb.underCursor) !== 0;
  }

  set isCursorOn(isOn: boolean) {
    const { memory, at } = this.#computer;
    const under = this.#ram.read(this.cursor) || SPACE;
    memory.writeByte(at.VODCB + VideoDcb.underCursor, isOn ? under : 0);
    this.#hasDrawnCursor = isOn;
  }

  /** Only the driver draws it, so a program that loads over the DCB gets no stray cursor. */
  get isCursorShown(): boolean {
    return this.#hasDrawnCursor && this.isCursorOn;
  }

  put(code: number): void {
    this.#computer.machine.noteProgress();
    if (code < SPACE) {
      this.#controls[code]?.();
    } else if (code >= SPACE_COMPRESSION && !this.#switches.isOn("specialCharacters")) {
      for (let count = SPACE_COMPRESSION; count < code; count++) {
        this.#show(SPACE);
      }
    } else {
      this.#show(this.#setsHighBit ? code | FIRST_GRAPHIC : code);
    }
    this.#hasDrawnCursor = this.isCursorOn;
  }

  clear(): void {
    this.put(VideoCode.home);
    this.put(VideoCode.eraseToEnd);
  }

  /** Clears the screen as well. */
  setColumns(columns: 64 | 80): void {
    const { memory, at } = this.#computer;
    this.#ram.columns = columns;
    if (at.WIDTH !== undefined) {
      memory.writeByte(at.WIDTH, columns);
    }
    this.clear();
  }

  carry(state: Carrier): void {
    this.#cursorPage = state.value("cursorPage", this.#cursorPage);
    this.#setsHighBit = state.value("setsHighBit", this.#setsHighBit);
    this.#hasDrawnCursor = state.value("hasDrawnCursor", this.#hasDrawnCursor);
  }

  get #step(): number {
    return this.#ram.isWide ? 2 : 1;
  }

  get #lineStart(): number {
    return this.cursor - (this.cursor % this.#ram.columns);
  }

  #show(code: number): void {
    const position = this.cursor - (this.cursor % this.#step);
    this.#ram.write(position, code);
    this.#transcript?.put(code, position, position + this.#step);
    this.#advanceTo(position + this.#step);
  }

  #advanceTo(position: number): void {
    const isPastEnd = position >= this.#ram.size;
    if (isPastEnd) {
      this.#scroll();
    }
    this.cursor = isPastEnd ? position - this.#ram.columns : position;
  }

  #scroll(): void {
    const ram = this.#ram;
    const start = this.#switches.protectedLines * ram.columns;
    ram.scroll(start);
    this.#transcript?.noteScroll(start);
    this.#fill(ram.size - ram.columns, ram.size);
  }

  #fill(start: number, end: number, code = SPACE): void {
    for (let position = start; position < end; position++) {
      this.#ram.write(position, code);
    }
    this.#transcript?.noteFill(code, start, end);
  }

  #eraseLine(): void {
    this.#fill(this.cursor, this.#lineStart + this.#ram.columns);
  }

  #newLine(): void {
    const next = this.#lineStart + this.#ram.columns;
    this.#transcript?.endLine(next);
    this.#advanceTo(next);
    this.#eraseLine();
  }

  #rubOut(): void {
    this.cursor = Math.max(this.cursor - this.#step, 0);
    this.#ram.write(this.cursor, SPACE);
    this.#transcript?.rubOut(this.cursor);
  }

  /** Sideways moves stay on their line, as the ROM's do. */
  #moveAlong(distance: number): void {
    const { columns } = this.#ram;
    this.cursor = this.#lineStart + ((this.cursor + distance + columns) % columns);
  }

  #commonControls(): Controls {
    const ram = this.#ram;
    return {
      [VideoCode.rubOut]: () => this.#rubOut(),
      [VideoCode.lineFeed]: () => this.#newLine(),
      [VideoCode.newLine]: () => this.#newLine(),
      [VideoCode.cursorOn]: () => (this.isCursorOn = true),
      [VideoCode.cursorOff]: () => (this.isCursorOn = false),
      [VideoCode.wide]: () => {
        ram.isWide = true;
        this.cursor += this.cursor % 2;
      },
      [VideoCode.left]: () => this.#moveAlong(-this.#step),
      [VideoCode.right]: () => this.#moveAlong(this.#step),
      [VideoCode.down]: () => (this.cursor += ram.columns),
      [VideoCode.up]: () => (this.cursor -= ram.columns),
      [VideoCode.home]: () => {
        ram.isWide = false;
        ram.isReversing = false;
        this.#setsHighBit = false;
        this.cursor = 0;
      },
      [VideoCode.startOfLine]: () => (this.cursor = this.#lineStart),
      [VideoCode.eraseLine]: () => this.#eraseLine(),
      [VideoCode.eraseToEnd]: () => this.#fill(this.cursor, ram.size),
    };
  }

  #laterControls(): Controls {
    const { machine, memory, at } = this.#computer;
    return {
      [VideoCode.beep]: () => machine.video.beep(),
      [VideoCode.fillToEnd]: () =>
        this.#fill(this.cursor, this.#ram.size, memory.readByte(at.CEOFC ?? 0)),
      [VideoCode.homeOnly]: () => (this.cursor = 0),
      [VideoCode.scroll]: () => {
        this.#scroll();
        this.cursor -= this.cursor < this.#ram.columns ? 0 : this.#ram.columns;
      },
    };
  }

  #specialCharacterControls(): Controls {
    return {
      [VideoCode.swapCompression]: () => this.#switches.toggle("specialCharacters"),
      [VideoCode.swapSpecials]: () => (this.#ram.isAlternateSet = !this.#ram.isAlternateSet),
    };
  }

  #reverseControls(): Controls {
    return {
      [VideoCode.reverseOn]: () => {
        this.#ram.isReversing = true;
        this.#setsHighBit = true;
      },
      [VideoCode.reverseOff]: () => (this.#setsHighBit = false),
    };
  }
}
