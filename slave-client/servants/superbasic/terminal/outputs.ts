// The places that PRINT can write to.
import type { Task } from "#task";
import { Control, type Host } from "../host.ts";
import { Address } from "../memory/pointers.ts";

export interface Output {
  readonly column: number;
  /** A number or a print zone that would pass this starts a new line. */
  readonly width: number;
  write(text: string): Task<void>;
}

const PRINTER_WIDTH = 132;

/** Where a printer or a file stands after this text. */
export function columnAfter(column: number, text: string): number {
  const lastLine = text.split(/[\r\n\f]/).at(-1) ?? "";
  return (lastLine === text ? column : 0) + lastLine.replace(/[\0-\x1f]/g, "").length;
}

export function screenOutput({ screen }: Host): Output {
  return {
    get column() {
      return screen.column;
    },
    get width() {
      return screen.columns;
    },
    write: (text) => screen.write(text),
  };
}

export function printerOutput(host: Host): Output {
  return {
    get column() {
      return host.memory.readByte(Address.printerColumn);
    },
    width: PRINTER_WIDTH,
    write(text) {
      host.memory.writeByte(Address.printerColumn, columnAfter(this.column, text));
      return host.print(text);
    },
  };
}

export function writeLine(output: Output, text: string = ""): Task<void> {
  return output.write(text + Control.newLine);
}

/** Ends the line, unless nothing is on it. */
export function* startLine(output: Output): Task<void> {
  if (output.column !== 0) {
    yield* writeLine(output);
  }
}
