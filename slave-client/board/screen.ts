import { bytesOf } from "../../protocol/index.ts";

/** Two screenfuls. Output goes to the host when there is this much, or when the board pauses. */
const BUFFER_SIZE = 4096;

export interface ScreenEvents {
  written(): void;
  display(bytes: Uint8Array): void;
}

/** Bytes on their way to the terminal. */
export class Screen {
  readonly #events: ScreenEvents;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #length = 0;

  constructor(events: ScreenEvents) {
    this.#events = events;
  }

  write(byte: number): void {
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

  flush(): void {
    if (this.#length > 0) {
      const bytes = this.#buffer.slice(0, this.#length);
      this.#length = 0;
      this.#events.display(bytes);
    }
  }
}
