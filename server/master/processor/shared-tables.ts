// The part of the Z80's memory that the host reads too. The host keeps a copy of what it has
// accepted: one comparison after a command shows whether anything changed, and the copy undoes a
// command that went wrong.
import type { Slave } from "../slave.ts";
import { JoemastFault } from "./fault.ts";

export interface SharedTable {
  /** For a fault's message. */
  readonly name: string;
  /** What the Z80 sees. */
  readonly live: Uint8Array;
  /** The same between commands. */
  readonly accepted: Uint8Array;
  /** Whether that slave's command may have made the byte at `offset` what it now is. */
  allows(slave: Slave, offset: number): boolean;
  changed(): void;
}

function differs({ live, accepted }: Pick<SharedTable, "live" | "accepted">): boolean {
  return Buffer.compare(live, accepted) !== 0;
}

export class SharedTables {
  readonly live: Uint8Array;
  readonly accepted: Uint8Array;
  readonly #tables: SharedTable[] = [];

  constructor(live: Uint8Array) {
    this.live = live;
    this.accepted = live.slice();
  }

  get isChanged(): boolean {
    return differs(this);
  }

  add(table: SharedTable): void {
    this.#tables.push(table);
  }

  /** Takes all that the slave's command has changed, or throws `JoemastFault` and takes none. */
  accept(slave: Slave): void {
    const changed = this.#tables.filter(differs);
    for (const table of changed) {
      const { live, accepted } = table;
      for (let offset = 0; offset < live.length; offset++) {
        if (live[offset] !== accepted[offset] && !table.allows(slave, offset)) {
          throw new JoemastFault(`made a change to ${table.name} that this slave may not make`);
        }
      }
    }
    this.accepted.set(this.live);
    changed.forEach((table) => table.changed());
  }

  undo(): void {
    this.live.set(this.accepted);
  }
}
