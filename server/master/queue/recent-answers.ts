// A slave's latest answers, for frames that come again after a drop. They are copied into one ring
// of bytes: as objects, a thousand slaves' answers would keep the garbage collector busy.
import { MAX_FRAME_SIZE, MAX_UNANSWERED_FRAMES, type Message } from "#protocol";
import type { Answer } from "./answer-log.ts";

const CAPACITY = MAX_UNANSWERED_FRAMES;

export class RecentAnswers {
  readonly #frames = new Uint8Array(CAPACITY * MAX_FRAME_SIZE);
  readonly #serials = new Uint32Array(CAPACITY);
  /** For each place, the length of its frame, or else the notice that was sent instead. */
  readonly #contents: (number | string)[] = [];
  #added = 0;

  get size(): number {
    return Math.min(this.#added, CAPACITY);
  }

  add(serial: number, message: Message): void {
    const place = this.#added++ % CAPACITY;
    this.#serials[place] = serial;
    if (typeof message === "string") {
      this.#contents[place] = message;
    } else {
      this.#contents[place] = message.length;
      this.#frames.set(message, place * MAX_FRAME_SIZE);
    }
  }

  /** A copy of the newest answer with that serial. */
  find(serial: number): Message | undefined {
    const [, message] = this.newest(this.size).findLast(([other]) => other === serial) ?? [];
    return message?.slice();
  }

  /** Oldest first. They are not copies, and so are good only until the next `add`. */
  newest(count: number): Answer[] {
    const answers: Answer[] = [];
    for (let index = this.#added - Math.min(count, this.size); index < this.#added; index++) {
      const place = index % CAPACITY;
      answers.push([this.#serials[place] as number, this.#messageAt(place)]);
    }
    return answers;
  }

  #messageAt(place: number): Message {
    const content = this.#contents[place] as number | string;
    const start = place * MAX_FRAME_SIZE;
    return typeof content === "string" ? content : this.#frames.subarray(start, start + content);
  }
}
