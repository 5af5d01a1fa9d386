import { bytesOf } from "#protocol";
import type { Carrier } from "./carrier.ts";

/** Two screenfuls. Output goes to the host when there is this much, or when the board pauses. */
const BUFFER_SIZE = 4096;

const ESCAPE = 0x1b;
/** No terminal's sequence goes on for longer than this after its ESC. */
const LONGEST_SEQUENCE = 16;

export interface ScreenEvents {
  written(): void;
  display(bytes: Uint8Array): void;
}

/** Bytes on their way to the terminal. */
export class Screen {
  readonly #events: ScreenEvents;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #length = 0;
  #interjection = "";
  #sinceEscape = Infinity;
  #isSilent = true;

  constructor(events: ScreenEvents) {
    this.#events = events;
  }

  get hasInterjection(): boolean {
    return this.#interjection !== "";
  }

  write(byte: number): void {
    const isEscape = (byte & 0x7f) === ESCAPE;
    if (isEscape && this.#sinceEscape > 0) {
      this.#showInterjection();
    }
    this.#sinceEscape = isEscape ? 0 : this.#sinceEscape + 1;
    this.#isSilent = false;
    this.#events.written();
    this.#buffer[this.#length++] = byte;
    if (this.#length === BUFFER_SIZE) {
      this.flush();
    }
  }

  /** For the firmware's own messages, which must show whatever a program has patched. */
  print(text: string): void {
    for (const byte of bytesOf(text)) {
      this.write(byte);
    }
  }

  /** Text from outside the program, such as a message. It never splits an escape sequence. */
  interject(text: string): void {
    this.#interjection += text;
  }

  /** For a servant that shows interjections on a screen of its own. */
  takeInterjection(): string {
    const text = this.#interjection;
    this.#interjection = "";
    return text;
  }

  /** Text that the program produced earlier, and so is no sign that it is at work now. */
  send(bytes: Uint8Array): void {
    this.flush();
    this.#events.display(bytes);
  }

  /** For each of the board's pauses: shows an interjection if the program is between sequences. */
  settle(isProgramWaiting: boolean): void {
    if (isProgramWaiting || this.#isSilent || this.#sinceEscape >= LONGEST_SEQUENCE) {
      this.#showInterjection();
    }
    this.#isSilent = true;
    this.flush();
  }

  flush(): void {
    if (this.#length > 0) {
      const bytes = this.#buffer.slice(0, this.#length);
      this.#length = 0;
      this.#events.display(bytes);
    }
  }

  carry(state: Carrier): void {
    state.require(this.#length === 0, "Output is waiting.");
    this.#interjection = state.value("interjection", this.#interjection);
    this.#sinceEscape = state.value("sinceEscape", this.#sinceEscape);
    this.#isSilent = state.value("isSilent", this.#isSilent);
  }

  #showInterjection(): void {
    this.print(this.takeInterjection());
  }
}
