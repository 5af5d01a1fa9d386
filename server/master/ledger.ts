// Keeps what the master holds in memory in step with the system's file. It is stored by the same
// commit as the sectors, so that a restart finds both as they were; and undone when they are.
import type { Statement } from "better-sqlite3";
import type { DiskStore } from "../../disk-store/sqlite/disk-store.ts";
import type { Log } from "./log.ts";
import type { Lasting, SlaveFinder } from "./slave.ts";

/** Each part's state as JSON, by its name. */
type Snapshot = ReadonlyMap<string, string>;

export class Ledger {
  readonly #store: DiskStore;
  readonly #log: Log;
  readonly #findSlave: SlaveFinder;
  readonly #storePart: Statement<[string, string]>;
  readonly #rowsChanged: Statement<[], number>;
  #parts: readonly [name: string, part: Lasting][] = [];
  /** What the file has. */
  #stored: Snapshot = new Map();
  /** What a failure goes back to. It is ahead of the file only while that cannot be written. */
  #settled: Snapshot = new Map();
  /** Commands have taken effect that the file does not have. */
  #isBehind = false;
  /** The only parts that the work under way may have changed; undefined if any may have. */
  #suspects: Set<Lasting> | undefined;

  constructor(store: DiskStore, log: Log, findSlave: SlaveFinder) {
    this.#store = store;
    this.#log = log;
    this.#findSlave = findSlave;
    this.#storePart = store.database.prepare("REPLACE INTO holdings VALUES (?, ?)");
    this.#rowsChanged = store.database.prepare<[], number>("SELECT total_changes()").pluck();
  }

  /** Brings the parts back, in this order, as the last run left them. The names are stored. */
  open(parts: Readonly<Record<string, Lasting>>): void {
    this.#parts = Object.entries(parts);
    const empty = this.#takeSnapshot();
    this.#stored = new Map(
      this.#store.database.prepare<[], [string, string]>("SELECT * FROM holdings").raw().all(),
    );
    try {
      this.#restore(this.#stored);
    } catch (error) {
      this.#log.error({ err: error }, "the slaves' places cannot be read, and they will reboot");
      this.#restore(empty);
    }
    this.#settled = this.#takeSnapshot();
  }

  /**
   * Runs `work`, and commits what it has changed, on the disks and in the parts; `alsoIfChanged`
   * joins that commit. With no change, nothing is written. If this throws, all of it is undone.
   */
  commit(work: () => void, alsoIfChanged?: () => void): void {
    this.#stored = this.#change(() => {
      const rowsBefore = this.#rowsChanged.get();
      work();
      const snapshot = this.#takeSnapshot();
      for (const [name, json] of snapshot) {
        if (json !== this.#stored.get(name)) {
          this.#storePart.run(name, json);
        }
      }
      if (this.#rowsChanged.get() !== rowsBefore) {
        alsoIfChanged?.();
      }
      return snapshot;
    });
    this.#isBehind = false;
  }

  /** Like `commit`, for work that calls `noteChange`: looking at every part costs more than a write. */
  commitNoted(work: () => void, alsoIfChanged?: () => void): void {
    this.#suspects = new Set();
    try {
      this.commit(work, alsoIfChanged);
    } finally {
      this.#suspects = undefined;
    }
  }

  /** That part has changed; or, with none named, any may have. */
  noteChange(part?: Lasting): void {
    if (part) {
      this.#suspects?.add(part);
    } else {
      this.#suspects = undefined;
    }
  }

  /** For when the file cannot be written: the parts' changes stand, and wait for the next commit. */
  carryOnUnstored(work: () => void): void {
    this.#change(() => {
      work();
      return this.#takeSnapshot();
    });
    this.#isBehind = true;
  }

  /** Call after changing a part outside any command or transaction. The change stands regardless. */
  settle(): void {
    this.#settled = this.#takeSnapshot();
    if (this.#isBehind) {
      // Those commands' effects may be stored only with their answers, which the queue has.
      return;
    }
    try {
      this.commit(() => undefined);
    } catch (error) {
      this.#log.error({ err: error }, "the slaves' places cannot be stored");
    }
  }

  #change(work: () => Snapshot): Snapshot {
    try {
      this.#settled = this.#store.transaction(work);
      return this.#settled;
    } catch (error) {
      this.#restore(this.#settled);
      throw error;
    }
  }

  #takeSnapshot(): Snapshot {
    if (this.#suspects?.size === 0) {
      return this.#settled;
    }
    const snapshot = new Map(this.#settled);
    for (const [name, part] of this.#parts) {
      if (this.#suspects?.has(part) ?? true) {
        snapshot.set(name, JSON.stringify(part.save()));
      }
    }
    return snapshot;
  }

  #restore(snapshot: Snapshot): void {
    for (const [name, part] of this.#parts) {
      const json = snapshot.get(name);
      if (json !== undefined) {
        part.restore(JSON.parse(json), this.#findSlave);
      }
    }
  }
}
