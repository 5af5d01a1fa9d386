// What the slaves are doing, for the operator to see. Nothing depends on it, and none of it is stored.
import { diskTrafficOf } from "#protocol";
import type { Holding, Slave } from "./slave.ts";

export interface Traffic {
  commands: number;
  /** Sectors asked for, and likewise sectors sent. */
  reads: number;
  writes: number;
}

export interface SlaveActivity extends Traffic {
  /** The slave's own word for it. */
  servant: string | null;
}

const NO_TRAFFIC: Readonly<Traffic> = { commands: 0, reads: 0, writes: 0 };

export class Activity implements Holding {
  /** Since the master started. */
  readonly total: Traffic = { ...NO_TRAFFIC };
  readonly #bySlave = new WeakMap<Slave, SlaveActivity>();

  /** Since the slave attached. */
  of(slave: Slave): SlaveActivity {
    let activity = this.#bySlave.get(slave);
    if (!activity) {
      activity = { ...NO_TRAFFIC, servant: null };
      this.#bySlave.set(slave, activity);
    }
    return activity;
  }

  count(slave: Slave, command: Uint8Array): void {
    const own = this.of(slave);
    own.commands++;
    this.total.commands++;
    const kind = diskTrafficOf(command);
    if (kind) {
      own[`${kind}s`]++;
      this.total[`${kind}s`]++;
    }
  }

  releaseAll(slave: Slave): void {
    this.of(slave).servant = null;
  }
}
