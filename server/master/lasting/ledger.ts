// Keeps the lasting parts in step with the system's file. A part that changes within a transaction
// is stored by that transaction, or undone with it. One that changes outside any transaction stands
// regardless, and is stored before the master handles its next event.
import type { Statement } from "better-sqlite3";
import type { DiskStore, Transact } from "#disk-store/sqlite/disk-store";
import type { Log } from "../../log.ts";
import type { SlaveFinder } from "../slave.ts";
import type { Lasting } from "./lasting.ts";

/** Each part's state as JSON, by its name. Never changed in place. */
type Picture = ReadonlyMap<string, string>;

export class Ledger {
  /** Whether the command that is running must write nothing, because the file takes no commit. */
  isInMemoryAlone = false;

  readonly #store: DiskStore;
  readonly #log: Log;
  readonly #findSlave: SlaveFinder;
  readonly #storePart: Statement<[string, string]>;
  readonly #rowsChanged: Statement<[], number>;
  #parts: ReadonlyMap<string, Lasting> = new Map();
  /** The parts that have changed since `#latest` was taken. */
  readonly #marked = new Map<string, Lasting>();
  #latest: Picture = new Map();
  /** What the file has, or will have when the open transaction commits. */
  #stored: Picture = new Map();
  /** Commands have taken effect in memory alone, and may be stored only with their answers. */
  #isBehind = false;
  #isMidChange = false;
  #isSettlingDue = false;

  constructor(store: DiskStore, log: Log, findSlave: SlaveFinder) {
    this.#store = store;
    this.#log = log;
    this.#findSlave = findSlave;
    this.#storePart = store.database.prepare("REPLACE INTO holdings VALUES (?, ?)");
    this.#rowsChanged = store.database.prepare<[], number>("SELECT total_changes()").pluck();
  }

  /** Brings the parts back, in this order, as the last run left them. The names are stored. */
  open(parts: Readonly<Record<string, Lasting>>): void {
    this.#parts = new Map(Object.entries(parts));
    const empty = this.#pictureOfAll();
    this.#stored = new Map(
      this.#store.database.prepare<[], [string, string]>("SELECT * FROM holdings").raw().all(),
    );
    try {
      this.#restore(this.#stored, new Map());
    } catch (error) {
      this.#log.error({ err: error }, "the slaves' places cannot be read, and they will reboot");
      this.#restore(empty, new Map());
    }
    this.#latest = this.#pictureOfAll();
    this.#parts.forEach((part, name) => part.watch(() => this.#mark(name, part)));
    this.#store.wrapTransactions((work, transact) => this.#accompany(work, transact));
  }

  /**
   * Runs a batch of commands, and commits all that the file lacks; `alsoIfChanged` joins that commit.
   * With no change, nothing is written. If this throws, all of the batch is undone.
   */
  commit(work: () => void, alsoIfChanged?: () => void): void {
    this.#store.transaction(() => {
      const rowsBefore = this.#rowsChanged.get();
      work();
      this.#storeChanges();
      if (this.#rowsChanged.get() !== rowsBefore) {
        alsoIfChanged?.();
      }
    });
    this.#isBehind = false;
  }

  /** For when the file cannot be written: the parts' changes stand, and wait for the next `commit`. */
  carryOnUnstored(work: () => void): void {
    this.#isBehind = true;
    this.isInMemoryAlone = true;
    try {
      this.#store.transaction(work);
    } finally {
      this.isInMemoryAlone = false;
    }
  }

  /** For a change to several parts that must be stored as one, and before anyone is told of it. */
  changeTogether(work: () => void): void {
    if (this.#store.database.inTransaction) {
      return work();
    }
    this.#isMidChange = true;
    try {
      work();
    } finally {
      this.#isMidChange = false;
    }
    this.settle();
  }

  /** Stores at once what would be stored in a moment anyway. */
  settle(): void {
    if (this.#isBehind || !this.#store.database.open || this.#picture() === this.#stored) {
      return;
    }
    try {
      this.commit(() => undefined);
    } catch (error) {
      this.#log.error({ err: error }, "the slaves' places cannot be stored");
    }
  }

  /** The names of parts that have changed without marking themselves, which is a bug. It is slow. */
  findUnmarked(): string[] {
    const known = this.#picture();
    return [...this.#pictureOfAll()]
      .filter(([name, json]) => json !== known.get(name))
      .map(([name]) => name);
  }

  #mark(name: string, part: Lasting): void {
    this.#marked.set(name, part);
    if (!this.#isSettlingDue && !this.#store.database.inTransaction) {
      this.#isSettlingDue = true;
      queueMicrotask(() => {
        this.#isSettlingDue = false;
        this.settle();
      });
    }
  }

  #accompany<Result>(work: () => Result, transact: Transact): Result {
    const before = { latest: this.#picture(), stored: this.#stored };
    const mayStore = !this.#store.database.inTransaction && !this.#isBehind && !this.#isMidChange;
    try {
      return transact(() => {
        const result = work();
        if (mayStore && this.#picture() !== before.latest) {
          this.#storeChanges();
        }
        return result;
      });
    } catch (error) {
      this.#restore(before.latest, this.#picture());
      this.#marked.clear();
      this.#latest = before.latest;
      this.#stored = before.stored;
      throw error;
    }
  }

  #storeChanges(): void {
    const picture = this.#picture();
    if (picture === this.#stored) {
      return;
    }
    for (const [name, json] of picture) {
      if (json !== this.#stored.get(name)) {
        this.#storePart.run(name, json);
      }
    }
    this.#stored = picture;
  }

  /** The parts as they are now. It is the same object for as long as none has changed. */
  #picture(): Picture {
    for (const [name, part] of this.#marked) {
      const json = JSON.stringify(part.save());
      if (json !== this.#latest.get(name)) {
        this.#latest = new Map(this.#latest).set(name, json);
      }
      this.#marked.delete(name);
    }
    return this.#latest;
  }

  #pictureOfAll(): Picture {
    return new Map([...this.#parts].map(([name, part]) => [name, JSON.stringify(part.save())]));
  }

  #restore(wanted: Picture, present: Picture): void {
    for (const [name, part] of this.#parts) {
      const json = wanted.get(name);
      if (json !== undefined && json !== present.get(name)) {
        part.restore(JSON.parse(json), this.#findSlave);
      }
    }
  }
}
