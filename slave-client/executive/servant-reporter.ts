// Tells the master which servant is running, for the operator's console. No program waits for it.
import { nameServant } from "#protocol";
import type { Carrier } from "../board/carrier.ts";
import type { Exchange, MasterLink } from "../board/master-link.ts";

export class ServantReporter {
  readonly #link: MasterLink;
  #told: string | undefined;
  #latest: Exchange | undefined;

  constructor(link: MasterLink) {
    this.#link = link;
  }

  /** One report at most is on its way, however fast the servants change. */
  tend(name: string | undefined): void {
    if (this.#link.state !== "attached") {
      // The master may have restarted, and forgotten.
      this.#told = undefined;
    } else if (
      name !== undefined &&
      name !== this.#told &&
      (!this.#latest || this.#latest.answer)
    ) {
      this.#told = name;
      this.#latest = this.#link.submit({ command: nameServant.create({ name }) });
    }
  }

  carry(state: Carrier): void {
    this.#told = state.value("told", this.#told);
    this.#latest = state.value("latest", this.#latest);
  }
}
