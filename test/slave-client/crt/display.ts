// A CRT in front of a headless xterm.js, whose screen the tests read.
import xterm from "@xterm/headless";
import { Crt, type CrtName, type KeyOptions } from "#slave-client/crt/index";

export const bytesOf = (text: string) => Uint8Array.from(Buffer.from(text, "latin1"));
export const textOf = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

export class Display {
  readonly host;
  readonly crt;
  replies = "";
  bells = 0;

  /** `convertEol` is what a Unix terminal driver does to line feeds. */
  constructor(name: CrtName, hostOptions = {}) {
    this.host = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true, ...hostOptions });
    this.host.onBell(() => this.bells++);
    this.crt = new Crt(name, (bytes) => (this.replies += textOf(bytes)));
  }

  async writeToHost(text: string) {
    await new Promise<void>((resolve) => this.host.write(text, resolve));
    return this;
  }

  show(text: string) {
    return this.writeToHost(this.crt.translate(bytesOf(text)));
  }

  press(input: string, options: Partial<KeyOptions> = {}) {
    return textOf(this.crt.encodeKeys(input, { backspace: "bs", arrows: "terminal", ...options }));
  }

  /** Row and column. */
  get cursor() {
    const { cursorY, cursorX } = this.host.buffer.active;
    return [cursorY, cursorX];
  }

  get lines() {
    return Array.from({ length: this.host.rows }, (_, row) =>
      this.bufferLine(row).translateToString().trimEnd(),
    );
  }

  get text() {
    return this.lines.join("\n").trimEnd();
  }

  cell(row: number, column: number) {
    return this.bufferLine(row).getCell(column)!;
  }

  /** The attributes of the first cell that shows `character`. */
  attributesOf(character: string) {
    const row = this.lines.findIndex((line) => line.includes(character));
    const cell = this.cell(row, this.lines[row]!.indexOf(character));
    const flags = {
      bold: cell.isBold(),
      dim: cell.isDim(),
      underline: cell.isUnderline(),
      blink: cell.isBlink(),
      reverse: cell.isInverse(),
      invisible: cell.isInvisible(),
    };
    return Object.entries(flags).flatMap(([name, isOn]) => (isOn ? [name] : []));
  }

  private bufferLine(row: number) {
    const buffer = this.host.buffer.active;
    return buffer.getLine(buffer.baseY + row)!;
  }
}

export function shown(name: CrtName, text: string, hostOptions = {}) {
  return new Display(name, hostOptions).show(text);
}
