// The monitor's numbers, bytes and blocks (MicroDoZ manual §7.1).
import { bytesOf } from "#protocol";
import { Arguments, MAX_WORD } from "../commands/arguments.ts";
import { invalid } from "../errors.ts";
import { MEMORY_SIZE } from "../memory-map.ts";

const MAX_BYTE = 0xff;

export interface Block {
  readonly start: number;
  readonly length: number;
}

export class Operands extends Arguments {
  /** Hex, with or without an H; or decimal, with a T. */
  number(what: string, maximum: number): number {
    const [passed, decimal, hex] = /^ *(?:(\d+)T|([\dA-F]+)H?)(?![^ ,-])/i.exec(this.rest) ?? [];
    if (passed === undefined) {
      throw invalid(`${this.word(what)} is not a number`);
    }
    const value = hex === undefined ? Number(decimal) : parseInt(hex, 16);
    if (value > maximum) {
      throw invalid(`The ${what} is at most ${maximum.toString(16)}`);
    }
    this.rest = this.rest.slice(passed.length);
    return value;
  }

  address(): number {
    return this.number("address", MAX_WORD);
  }

  /** A number, or characters in quotes. */
  bytes(): number[] {
    const [passed, quoted] = /^ *"(.[^"]*)"/.exec(this.rest) ?? [];
    if (passed === undefined || quoted === undefined) {
      return [this.number("byte", MAX_BYTE)];
    }
    this.rest = this.rest.slice(passed.length);
    return [...bytesOf(quoted)];
  }

  byte(): number {
    const [byte = 0, ...others] = this.bytes();
    if (others.length > 0) {
      throw invalid("A byte is one character");
    }
    return byte;
  }

  /** ADDRESS, FIRST-LAST or ADDRESS,LENGTH. */
  block(): Block {
    const start = this.address();
    let length = 1;
    if (this.skip("-")) {
      length = this.address() - start + 1;
    } else if (this.skip(",")) {
      length = this.number("length", MEMORY_SIZE);
    }
    return checkBlock({ start, length });
  }
}

export function checkBlock(block: Block): Block {
  if (block.length < 1) {
    throw invalid("The block ends before it starts");
  }
  if (block.start + block.length > MEMORY_SIZE) {
    throw invalid("The block runs past FFFF");
  }
  return block;
}
