// Sequential files, a sector at a time.
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { HostFile } from "../host.ts";
import { columnAfter, type Output } from "../terminal/outputs.ts";
import { MAX_STRING_LENGTH } from "../values.ts";

export const SECTOR_SIZE = 256;

export class InputFile {
  readonly file: HostFile;
  #position = 0;
  #sector = "";
  #sectorStart = 0;

  constructor(file: HostFile) {
    this.file = file;
  }

  get isAtEnd(): boolean {
    return this.#position >= this.file.size;
  }

  get location(): number {
    return Math.ceil(this.#position / SECTOR_SIZE);
  }

  *readLine(): Task<string> {
    this.#expectMore();
    const line = yield* this.#takeUntil("\r");
    if (line.length < MAX_STRING_LENGTH || (yield* this.#peek()) === "\r") {
      yield* this.#takeSeparator("\r");
    }
    return line;
  }

  *readItem(isString: boolean): Task<string> {
    yield* this.#skip(" \n");
    this.#expectMore();
    let item: string;
    if (isString && (yield* this.#accept('"'))) {
      item = yield* this.#takeUntil('"');
      yield* this.#accept('"');
    } else {
      const written = yield* this.#takeUntil(isString ? ",\r" : ", \r\n");
      item = written.replace(/\n\r?/g, "");
    }
    yield* this.#skip(" ");
    yield* this.#takeSeparator(",\r");
    return item;
  }

  close(): Task<void> {
    return this.file.close();
  }

  carry(state: Carrier): void {
    this.#position = state.value("position", this.#position);
    this.#sector = state.value("sector", this.#sector);
    this.#sectorStart = state.value("sectorStart", this.#sectorStart);
  }

  #expectMore(): void {
    if (this.isAtEnd) {
      fail("inputPastEnd");
    }
  }

  /** Empty at the end of the file. */
  *#peek(): Task<string> {
    if (this.#position >= this.#sectorStart + this.#sector.length && !this.isAtEnd) {
      this.#sector = textOf(yield* this.file.read(this.#position, SECTOR_SIZE));
      this.#sectorStart = this.#position;
    }
    return this.#sector.charAt(this.#position - this.#sectorStart);
  }

  *#accept(characters: string): Task<boolean> {
    const next = yield* this.#peek();
    const isWanted = next !== "" && characters.includes(next);
    this.#position += Number(isWanted);
    return isWanted;
  }

  *#skip(characters: string): Task<void> {
    let isSkipping = true;
    while (isSkipping) {
      isSkipping = yield* this.#accept(characters);
    }
  }

  /** A CR that follows an LF is part of the text. */
  *#takeUntil(stops: string): Task<string> {
    let text = "";
    while (text.length < MAX_STRING_LENGTH) {
      const next = yield* this.#peek();
      const isEscaped = next === "\r" && text.endsWith("\n");
      if (next === "" || (stops.includes(next) && !isEscaped)) {
        break;
      }
      text += next;
      this.#position++;
    }
    return text;
  }

  /** The LF of a CR LF goes with its CR. */
  *#takeSeparator(separators: string): Task<void> {
    const next = yield* this.#peek();
    if ((yield* this.#accept(separators)) && next === "\r") {
      yield* this.#accept("\n");
    }
  }
}

export class OutputFile implements Output {
  readonly file: HostFile;
  readonly width = Infinity;
  column = 0;
  #unwritten = "";

  /** Writes after whatever the file holds. */
  constructor(file: HostFile) {
    this.file = file;
  }

  get isAtEnd(): boolean {
    return true;
  }

  get location(): number {
    return Math.floor(this.file.size / SECTOR_SIZE);
  }

  *write(text: string): Task<void> {
    this.column = columnAfter(this.column, text);
    this.#unwritten += text;
    const overhang = (this.file.size + this.#unwritten.length) % SECTOR_SIZE;
    if (this.#unwritten.length > overhang) {
      yield* this.#flush(this.#unwritten.length - overhang);
    }
  }

  /** The file is closed even if the disk has no room for its last bytes. */
  *close(): Task<void> {
    try {
      yield* this.#flush(this.#unwritten.length);
    } finally {
      yield* this.file.close();
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "column");
    this.#unwritten = state.value("unwritten", this.#unwritten);
  }

  *#flush(length: number): Task<void> {
    const text = this.#unwritten;
    // After a failure nothing is held back, or the buffer would grow with every try.
    this.#unwritten = "";
    if (length > 0) {
      yield* this.file.write(this.file.size, bytesOf(text.slice(0, length)));
    }
    this.#unwritten = text.slice(length);
  }
}
