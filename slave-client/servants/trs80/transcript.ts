// The screen as running text, for a host that has none. What goes through the video driver is
// passed on as it comes. What a program draws by itself is shown whole, when the program waits.
import { sameBytes } from "#disk-store/formats/volume";
import type { Carrier } from "../../board/carrier.ts";
import { REVERSED, type Video } from "../../board/video.ts";
import { SPACE, type VideoRam } from "./video-ram.ts";

const NEW_LINE = "\r\n";
const DELETE = 0x7f;
/** Text goes to the host when there is this much, or when the board pauses. */
const MAX_UNSENT = 4096;

export class Transcript {
  readonly #ram: VideoRam;
  readonly #video: Video;
  #unsent = "";
  /** The position at which a character simply follows the last. */
  #next = 0;
  #isLineEmpty = true;
  /** The screen, as far as the text has told of it. */
  #told: Uint8Array;

  constructor(ram: VideoRam, video: Video) {
    this.#ram = ram;
    this.#video = video;
    this.#told = ram.contents();
  }

  put(code: number, position: number, next: number): void {
    this.#moveTo(position);
    this.#add(this.#textOf(code));
    this.#told[position] = code;
    this.#next = next;
    this.#isLineEmpty = false;
  }

  endLine(next: number): void {
    this.#add(NEW_LINE);
    this.#next = next;
    this.#isLineEmpty = true;
  }

  rubOut(position: number): void {
    this.#add("\b \b");
    this.#told[position] = SPACE;
    this.#next = position;
  }

  noteFill(code: number, start: number, end: number): void {
    if (this.#told.length !== this.#ram.size) {
      this.#told = this.#ram.contents();
    }
    this.#told.fill(code, start, end);
  }

  noteScroll(start: number): void {
    this.#told.copyWithin(start, start + this.#ram.columns);
    this.#next -= this.#ram.columns;
  }

  /** For a screen that will be put back, and need not be told of again: gives what to call then. */
  mark(): () => void {
    const told = this.#told.slice();
    return () => (this.#told = told);
  }

  tend(isProgramWaiting: boolean): void {
    const contents = isProgramWaiting ? this.#ram.contents() : this.#told;
    if (!sameBytes(contents, this.#told)) {
      this.#told = contents;
      this.#add(`${this.#isLineEmpty ? "" : NEW_LINE}${this.#rows().join(NEW_LINE).trimEnd()}`);
      this.endLine(this.#next - (this.#next % this.#ram.columns));
    }
    this.#send();
  }

  carry(state: Carrier): void {
    this.#unsent = state.value("unsent", this.#unsent);
    this.#next = state.value("next", this.#next);
    this.#isLineEmpty = state.value("isLineEmpty", this.#isLineEmpty);
    this.#told = state.value("told", this.#told);
  }

  #rows(): string[] {
    const { columns, rows, isWide } = this.#ram;
    return Array.from({ length: rows }, (_, row) => {
      const codes = this.#told.subarray(row * columns, (row + 1) * columns);
      const shown = isWide ? codes.filter((_, column) => column % 2 === 0) : codes;
      return Array.from(shown, (code) => this.#textOf(code))
        .join("")
        .trimEnd();
    });
  }

  #textOf(code: number): string {
    const isAscii = code >= SPACE && code < DELETE;
    return String.fromCodePoint(isAscii ? code : this.#ram.cellOf(code) % REVERSED);
  }

  /** A move to the right becomes spaces, and any other a new line. */
  #moveTo(position: number): void {
    const lineStart = position - (position % this.#ram.columns);
    const isAhead = this.#next >= lineStart && this.#next <= position;
    if (!isAhead && !this.#isLineEmpty) {
      this.#add(NEW_LINE);
    }
    this.#add(" ".repeat(position - (isAhead ? this.#next : lineStart)));
  }

  #add(text: string): void {
    this.#unsent += text;
    if (this.#unsent.length >= MAX_UNSENT) {
      this.#send();
    }
  }

  #send(): void {
    if (this.#unsent !== "") {
      this.#video.print(this.#unsent);
      this.#unsent = "";
    }
  }
}
