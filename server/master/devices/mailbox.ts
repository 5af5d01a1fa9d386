// What waits at the master for one slave's screen.
import { bytesOf } from "#protocol";

/** A screenful. Slaves can fill this much; as much again is kept for the master's own news. */
export const MAILBOX_SIZE = 2048;
/** Room comes back at the pace of a 9600 baud line, so that nobody can bury a screen. */
const BYTES_PER_MS = 0.96;

const NEW_LINE = "\r\n";

export interface SavedMailbox {
  readonly text: string;
  readonly speaker: string | undefined;
}

export class Mailbox {
  readonly #now: () => number;
  #text = "";
  /** Whose line is unfinished. */
  #speaker: string | undefined;
  /** When a 9600 baud line would have shown all that slaves have sent. */
  #shownBy = 0;

  constructor(now: () => number) {
    this.#now = now;
  }

  get isEmpty(): boolean {
    return this.#text === "";
  }

  /** Whether the next character of that speaker's would fit. */
  hasRoomFor(speaker: string): boolean {
    return this.#openingFor(speaker).length < this.#room;
  }

  /** A whole line on its own. False if there is no room. */
  addLine(speaker: string, text: string, { isNews = false } = {}): boolean {
    const line = `${NEW_LINE}[${speaker}] ${text}${NEW_LINE}`;
    if (line.length > (isNews ? 2 * MAILBOX_SIZE - this.#text.length : this.#room)) {
      return false;
    }
    this.#speaker = undefined;
    this.#add(line);
    return true;
  }

  /** One character of a stream. Every line starts with its speaker, so none can pass for another's. */
  addText(speaker: string, character: string): boolean {
    const isLineEnd = NEW_LINE.includes(character);
    const shown = character.replace("\t", " ").replace(/[^ -~]/, "");
    if (!this.hasRoomFor(speaker)) {
      return false;
    }
    if (isLineEnd && this.#speaker === speaker) {
      this.#add(NEW_LINE);
      this.#speaker = undefined;
    } else if (shown) {
      this.#add(this.#openingFor(speaker) + shown);
      this.#speaker = speaker;
    }
    return true;
  }

  /** One byte just as it was sent, for a user who has asked for that. */
  addRaw(character: string): boolean {
    if (this.#room < 1) {
      return false;
    }
    this.#speaker = undefined;
    this.#add(character);
    return true;
  }

  /** The speaker's next character starts a new line. */
  endLineOf(speaker: string): void {
    if (this.#speaker === speaker) {
      this.#speaker = undefined;
    }
  }

  take(most: number): Uint8Array {
    const taken = this.#text.slice(0, most);
    this.#text = this.#text.slice(most);
    return bytesOf(taken);
  }

  save(): SavedMailbox {
    return { text: this.#text, speaker: this.#speaker };
  }

  restore({ text, speaker }: SavedMailbox): void {
    this.#text = text;
    this.#speaker = speaker;
  }

  get #room(): number {
    const unshown = Math.max(this.#shownBy - this.#now(), 0) * BYTES_PER_MS;
    return MAILBOX_SIZE - Math.max(this.#text.length, Math.round(unshown));
  }

  #openingFor(speaker: string): string {
    return this.#speaker === speaker ? "" : `${NEW_LINE}[${speaker}] `;
  }

  #add(text: string): void {
    this.#text += text;
    this.#shownBy = Math.max(this.#shownBy, this.#now()) + text.length / BYTES_PER_MS;
  }
}
