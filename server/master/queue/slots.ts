// The slots that are in use, as a lasting part.
import { SLAVE_COUNT } from "#protocol";
import type { Account, Accounts } from "../../accounts/accounts.ts";
import { Lasting } from "../lasting/lasting.ts";
import type { Slave } from "../slave.ts";
import type { AnswerLog } from "./answer-log.ts";
import { Slot, type SavedSlot } from "./slot.ts";

export class Slots extends Lasting<SavedSlot[]> {
  readonly #slots = new Map<number, Slot>();
  /** The last to leave each number, which a failed commit may have to bring back. */
  readonly #departed = new Map<number, Slot>();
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

  get hasOverdue(): boolean {
    for (const slot of this.#slots.values()) {
      if (slot.isOverdue) {
        return true;
      }
    }
    return false;
  }

  /**
   * The account's pinned number, or else the one that it prefers, or else the lowest that is kept
   * for nobody. Failing those, the seat of the slave that has been overdue longest.
   */
  numberFor(account: Account, preferred?: number): number | undefined {
    const pins = new Map(this.#accounts.list().map((other) => [other.pinnedSlave, other.id]));
    const numbers = Array.from({ length: SLAVE_COUNT }, (_, index) => index + 1);
    const free = numbers.filter((number) => !this.#slots.has(number));
    const overdue = this.list()
      .filter((slot) => slot.isOverdue)
      .sort((one, other) => (one.overdueSince ?? 0) - (other.overdueSince ?? 0))
      .map((slot) => slot.number);
    const available = [...free.filter((number) => number === preferred), ...free, ...overdue];
    return (
      available.find((number) => pins.get(number) === account.id) ??
      available.find((number) => !pins.has(number))
    );
  }

  /** With `former`, the slot has that slave's keys and stored answers. */
  add(number: number, account: Account, former?: SavedSlot): Slot {
    const slot = this.#make(number, account, former);
    this.#slots.set(number, slot);
    this.markChanged();
    return slot;
  }

  remove(slot: Slot): void {
    this.#slots.delete(slot.number);
    this.#departed.set(slot.number, slot);
    this.markChanged();
  }

  save(): SavedSlot[] {
    return this.list().map((slot) => slot.save());
  }

  /** At start this makes the slots. After a failed commit they are all there already. */
  restore(savedSlots: SavedSlot[]): void {
    const slots = savedSlots.map((saved) => {
      const known = this.#slots.get(saved.number) ?? this.#departed.get(saved.number);
      const slot = known ?? this.#revive(saved);
      slot.restore(saved);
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
    return this.#make(saved.number, { ...account, signIn: saved.signIn }, saved);
  }

  #make(number: number, account: Account, saved?: SavedSlot): Slot {
    const answers = saved && this.#answerLog.read(saved.id);
    return new Slot(number, account, () => this.markChanged(), saved, answers);
  }
}
