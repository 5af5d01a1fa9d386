import { Lasting } from "../lasting/lasting.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

/** Many round trips on a slow link, and still short to wait for. */
export const TABLE_LOCK_LIMIT_MS = 5000;

/** The lock byte of one of the master's tables. A slave that sits on it loses it to the next. */
export class TableLock extends Lasting<number | null> implements Holding {
  readonly #now: () => number;
  #holder: Slave | undefined;
  #lastHolder: Slave | undefined;
  #since = 0;
  #isWanted = false;

  constructor(now: () => number) {
    super();
    this.#now = now;
  }

  isHeldBy(slave: Slave): boolean {
    return this.#holder === slave;
  }

  /** Whether another slave has the lock, and may still keep it. */
  excludes(slave: Slave): boolean {
    const isInTime = this.#now() - this.#since < TABLE_LOCK_LIMIT_MS;
    return this.#holder !== undefined && this.#holder !== slave && isInTime;
  }

  acquire(slave: Slave): boolean {
    if (this.excludes(slave)) {
      this.#isWanted = true;
      return false;
    }
    // Letting go and taking it straight back gains no time while another slave is waiting.
    const isSameTurn = this.#holder === slave || (this.#lastHolder === slave && this.#isWanted);
    if (!isSameTurn) {
      this.#since = this.#now();
      this.#isWanted = false;
    }
    this.#holder = slave;
    this.#lastHolder = slave;
    this.markChanged();
    return true;
  }

  save(): number | null {
    return this.#holder?.number ?? null;
  }

  /** The time for which the master was away does not count against the holder. */
  restore(saved: number | null, findSlave: SlaveFinder): void {
    const holder = saved === null ? undefined : findSlave(saved);
    if (holder !== this.#holder) {
      this.#holder = holder;
      this.#since = this.#now();
    }
  }

  releaseAll(slave: Slave): void {
    if (this.#holder === slave) {
      this.#holder = undefined;
      this.markChanged();
    }
  }
}
