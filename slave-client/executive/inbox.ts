// Fetches what others have sent to this screen, and shows it whatever program is running.
import { fetchMessages, textOf } from "#protocol";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import { MAX_BACKLOG, type Exchange } from "../board/master-link.ts";

export class Inbox {
  readonly #machine: Machine;
  #fetching: Exchange | undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** For each of the board's pauses. Nothing more is fetched until the last has been shown. */
  tend(): void {
    const { link, screen } = this.#machine;
    const answer = this.#fetching?.answer;
    if (answer) {
      this.#fetching = undefined;
      screen.interject(textOf(answer.data));
    }
    const isFree = !this.#fetching && !screen.hasInterjection && link.outstanding < MAX_BACKLOG;
    if (link.hasMessages && isFree) {
      link.hasMessages = false;
      this.#fetching = link.submit({ command: fetchMessages.create() });
    }
  }

  carry(state: Carrier): void {
    this.#fetching = state.value("fetching", this.#fetching);
  }
}
