// The slots that are in use, as a lasting part.
import type { Account, Accounts } from "../../accounts/accounts.ts";
import { Lasting } from "../lasting/lasting.ts";
import type { Slave } from "../slave.ts";
import type { AnswerLog } from "./answer-log.ts";
import { Slot, type SavedSlot } from "./slot.ts";

export class Slots extends Lasting<SavedSlot[]> {
  readonly #slots = new Map<number, Slot>();
  readonly #slaves: Map<number, Slave>;
  readonly #accounts: Accounts;
  readonly #answerLog: AnswerLog;

  /** `slaves` is filled with the slots that a restart brings back. */
  constructor(slaves: Map<number, Slave>, accounts: Accounts, answerLog: AnswerLog) {
    super();
    this.#slaves = slaves;
    this.#accounts = accounts;
    this.#answerLog = answerLog;
  }

  list(): Slot[] {
    return [...this.#slots.values()];
  }

  find(number: number): Slot | undefined {
    return this.#slots.get(number);
  }

  add(number: number, account: Account): Slot {
    const slot = new Slot(number, account, () => this.markChanged());
    this.#slots.set(number, slot);
    this.markChanged();
    return slot;
  }

  remove(slot: Slot): void {
    this.#slots.delete(slot.number);
    this.markChanged();
  }

  save(): SavedSlot[] {
    return this.list().map((slot) => slot.save());
  }

  /** At start this makes the slots. After a failed commit they are all there already. */
  restore(savedSlots: SavedSlot[]): void {
    const slots = savedSlots.map((saved) => {
      const slot = this.#slots.get(saved.number) ?? this.#revive(saved);
      slot.owesReset = saved.owesReset;
      return slot;
    });
    this.#slots.clear();
    this.#slaves.clear();
    for (const slot of slots) {
      this.#slots.set(slot.number, slot);
      this.#slaves.set(slot.number, slot);
    }
  }

  #revive(saved: SavedSlot): Slot {
    const account = this.#accounts.findById(saved.account);
    if (!account) {
      throw new Error(`Slave ${saved.number} belongs to no account.`);
    }
    const answers = this.#answerLog.read(saved.id);
    const signedIn = { ...account, signIn: saved.signIn };
    return new Slot(saved.number, signedIn, () => this.markChanged(), saved, answers);
  }
}
