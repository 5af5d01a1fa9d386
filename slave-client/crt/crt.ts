// A period terminal between a board and the host's ANSI terminal.
import type { Carrier } from "../board/carrier.ts";
import { CATALOGUE, EVERY_MODEL, type CrtName } from "./catalogue.ts";
import { COLUMNS, CSI } from "./host-window.ts";
import { KeyEncoder, type KeyOptions } from "./keys.ts";
import { Parser, toCharacter } from "./parser.ts";
import { asciiBytes } from "./paste.ts";
import { Terminal } from "./terminal.ts";

interface Parts {
  terminal: Terminal;
  parser: Parser;
  keys: KeyEncoder;
}

export class Crt {
  /** A host that has, or will make, more than 80 columns says so here. The rest are not shown. */
  hostColumns = COLUMNS;
  private parts: Parts;

  /** `reply` takes the answers to cursor-position and identify requests, to be sent as keys. */
  constructor(
    readonly name: CrtName,
    private readonly reply?: (bytes: Uint8Array) => void,
  ) {
    this.parts = this.powerOn();
  }

  /** 80, or 132 while a program has a VT100 in its wide mode. */
  get columns(): number {
    return this.parts.terminal.host.columns;
  }

  /** The board's output as ANSI text. A sequence may be split anywhere between calls. */
  translate(bytes: Uint8Array): string {
    const { parser, terminal } = this.parts;
    terminal.host.hostColumns = Math.max(this.hostColumns, COLUMNS);
    for (const byte of bytes) {
      parser.feed(toCharacter(byte));
    }
    return terminal.host.takeOutput();
  }

  /** Text that puts the host terminal back in its plain state. The CRT starts afresh as well. */
  restore(): string {
    const { terminal } = this.parts;
    terminal.resetModes();
    this.parts = this.powerOn();
    return `${terminal.host.takeOutput()}${CSI}?25h`;
  }

  /** Host input (xterm.js's `onData`, or raw standard input) as the bytes for the board. */
  encodeKeys(input: string, options: KeyOptions): Uint8Array {
    return asciiBytes(this.parts.keys.encode(input, options));
  }

  /** Likewise while a memory-mapped screen shows in the CRT's place: see `KeyCode`. */
  encodeKeysForFrames(input: string): Uint8Array {
    return asciiBytes(this.parts.keys.encodeForFrames(input));
  }

  carry(state: Carrier): void {
    const { terminal, parser } = this.parts;
    terminal.model = state.choice("model", terminal.model, EVERY_MODEL);
    state.parts({ terminal, parser });
  }

  private powerOn(): Parts {
    const { model } = CATALOGUE[this.name];
    const terminal = new Terminal(model, (text) => this.reply?.(asciiBytes(text)));
    return { terminal, parser: new Parser(terminal), keys: new KeyEncoder(terminal) };
  }
}
