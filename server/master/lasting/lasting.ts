import type { SlaveFinder } from "../slave.ts";

/**
 * State in memory that outlasts a restart of the master, and is undone with a failed commit. A part
 * marks itself whenever it changes, and the ledger does the rest. A later release must still be able
 * to restore what an earlier one saved.
 */
export abstract class Lasting<Saved = unknown> {
  #onChange: (() => void) | undefined;

  /** Plain data for JSON, with slaves by number. It is stored whole, so keep it small. */
  abstract save(): Saved;

  /** Replaces the whole state. */
  abstract restore(saved: Saved, findSlave: SlaveFinder): void;

  /** For the ledger. */
  watch(onChange: () => void): void {
    this.#onChange = onChange;
  }

  protected markChanged(): void {
    this.#onChange?.();
  }
}
