// The lock on one of the master's tables, which config/joemast/table-locks.asm takes and frees:
//
//   1        2             3                   4-7
//   holder   last holder   another has asked   since when, in milliseconds
import { byte, defineLayout, doubleWord, flag } from "#protocol";
import type { Processor } from "../processor/processor.ts";
import { TableView } from "../processor/table-view.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

/** Many round trips on a slow link, and still short to wait for. JOEMAST has the same figure. */
export const TABLE_LOCK_LIMIT_MS = 5000;

const layout = defineLayout(7, {
  holder: byte(1),
  lastHolder: byte(2),
  isWanted: flag(3),
  since: doubleWord(4),
});
const HOLDER = 0;
const LAST_HOLDER = 1;

export class TableLock extends TableView<number | null> implements Holding {
  readonly #now: () => number;

  constructor(processor: Processor, symbol: string, now: () => number) {
    super(processor, symbol, layout.size);
    this.#now = now;
  }

  isHeldBy(slave: Slave): boolean {
    return this.byte(HOLDER) === slave.number;
  }

  save(): number | null {
    return this.byte(HOLDER) || null;
  }

  /** The time for which the master was away does not count against the holder. */
  restore(saved: number | null, findSlave: SlaveFinder): void {
    const holder = saved === null ? 0 : findSlave(saved).number;
    if (holder !== this.byte(HOLDER)) {
      this.put(0, layout.create({ holder, lastHolder: holder, since: this.#now() }));
    }
  }

  releaseAll(slave: Slave): void {
    if (this.isHeldBy(slave)) {
      this.put(HOLDER, [0]);
    }
  }

  /** The slave has left, and the next to have its number gets a turn of its own. */
  forget(slave: Slave): void {
    if (this.byte(LAST_HOLDER) === slave.number) {
      this.put(LAST_HOLDER, [0]);
    }
  }

  protected allows(slave: Slave): boolean {
    return [0, slave.number, this.byte(HOLDER)].includes(layout.read(this.live).holder);
  }
}
