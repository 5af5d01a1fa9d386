// Reads a command's arguments from left to right (MicroDoZ manual §1.1). Each reader refuses what
// it cannot take, so a command reads them all, and calls `end`, before it changes anything.
import { NAME_LENGTH } from "#disk-store/formats/microdoz/directory";
import { LOGICAL_DRIVES } from "#protocol";
import { MAX_DEVICE } from "../console.ts";
import { invalid } from "../errors.ts";
import type { FileName } from "../files.ts";

export const MAX_WORD = 0xffff;

export class Arguments {
  /** What has not been read yet. */
  rest: string;

  constructor(text: string) {
    this.rest = text;
  }

  get isAtEnd(): boolean {
    return this.rest.trim() === "";
  }

  get hasNumber(): boolean {
    return /^ *\d/.test(this.rest);
  }

  end(): void {
    if (!this.isAtEnd) {
      throw invalid(`"${this.rest.trim()}" is not understood`);
    }
  }

  /** Passes over the mark, if it comes next. */
  skip(mark: string): boolean {
    const text = this.rest.trimStart();
    const isThere = text.toUpperCase().startsWith(mark);
    this.rest = isThere ? text.slice(mark.length) : this.rest;
    return isThere;
  }

  /** Up to the next space or comma. */
  word(what: string): string {
    const [passed = "", word = ""] = /^ *([^ ,]*)/.exec(this.rest) ?? [];
    if (word === "") {
      throw invalid(`The ${what} is missing`);
    }
    this.rest = this.rest.slice(passed.length);
    return word;
  }

  decimal(what: string, minimum: number, maximum: number): number {
    const word = this.word(what);
    if (!/^\d+$/.test(word) || Number(word) < minimum || Number(word) > maximum) {
      throw invalid(`The ${what} must be ${minimum} to ${maximum}, not ${word}`);
    }
    return Number(word);
  }

  hex(what: string, maximum = MAX_WORD): number {
    const word = this.word(what);
    const value = parseInt(word, 16);
    if (!/^[\dA-F]+H?$/i.test(word) || value > maximum) {
      throw invalid(`The ${what} must be hex, 0 to ${maximum.toString(16)}, not ${word}`);
    }
    return value;
  }

  drive(): number {
    return this.decimal("drive", 1, LOGICAL_DRIVES.length);
  }

  /** `,drive`, if it is there. */
  driveSuffix(): number | undefined {
    return this.skip(",") ? this.drive() : undefined;
  }

  device(): number {
    return this.decimal("device", 0, MAX_DEVICE);
  }

  name(): string {
    const name = this.word("file name");
    if (name.length > NAME_LENGTH) {
      throw invalid(`${name} is too long: a name has at most ${NAME_LENGTH} characters`);
    }
    return name;
  }

  fileName(): FileName {
    return { name: this.name(), drive: this.driveSuffix() };
  }

  /** An optional S or D. */
  isDoubleDensity(): boolean {
    return this.skip("D") || !this.skip("S");
  }
}
