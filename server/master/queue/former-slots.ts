// The slaves that were put out while they were away. Each may come back to a new seat, and must then
// learn which of its frames had been answered.
import type { Grant } from "../access/grants.ts";
import { Lasting } from "../lasting/lasting.ts";
import type { SavedSlot } from "./slot.ts";

/** Two full systems' worth. The oldest is forgotten first. */
export const FORMER_SLOTS_PER_ACCOUNT = 32;

export interface FormerSlot extends SavedSlot {
  readonly grants: readonly Grant[];
}

export class FormerSlots extends Lasting<readonly FormerSlot[]> {
  #slots: readonly FormerSlot[] = [];

  find(accountId: number, key: string): FormerSlot | undefined {
    return this.#slots.find(({ account, keys }) => account === accountId && keys.includes(key));
  }

  list(): readonly FormerSlot[] {
    return this.#slots;
  }

  add(slot: FormerSlot): void {
    const own = this.#slots.filter(({ account }) => account === slot.account);
    const forgotten = own.at(-FORMER_SLOTS_PER_ACCOUNT);
    this.#slots = [...this.#slots.filter((other) => other !== forgotten), slot];
    this.markChanged();
  }

  remove(slot: FormerSlot): void {
    this.#slots = this.#slots.filter((other) => other.id !== slot.id);
    this.markChanged();
  }

  save(): readonly FormerSlot[] {
    return this.#slots;
  }

  restore(saved: readonly FormerSlot[]): void {
    this.#slots = saved;
  }
}
