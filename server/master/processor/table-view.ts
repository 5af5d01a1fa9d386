import { Lasting } from "../lasting/lasting.ts";
import type { Slave } from "../slave.ts";
import { JoemastFault } from "./fault.ts";
import type { Processor } from "./processor.ts";

/** For how many slaves JOEMAST's tables have room. */
export const MAX_SLAVES = 64;

/** The host's view of one of JOEMAST's tables. config/joemast/memory.asm has their layouts. */
export abstract class TableView<Saved> extends Lasting<Saved> {
  /** The table as the last whole command left it. Change it only through `put`. */
  protected readonly bytes: Uint8Array;
  /** The table in the Z80's memory, which may be half way through a command. */
  protected readonly live: Uint8Array;

  constructor(processor: Processor, symbol: string, size: number) {
    super();
    const { tables } = processor;
    const start = processor.addressOf(symbol) - processor.addressOf("tables_start");
    if (start < 0 || start + size > tables.live.length) {
      throw new JoemastFault(`has no room for ${symbol} between tables_start and tables_end`);
    }
    this.bytes = tables.accepted.subarray(start, start + size);
    this.live = tables.live.subarray(start, start + size);
    tables.add({
      name: symbol,
      live: this.live,
      accepted: this.bytes,
      allows: (slave, offset) => this.allows(slave, offset),
      changed: () => this.markChanged(),
    });
  }

  /** The guard: whether a command of that slave's may have changed the byte to what `live` has. */
  protected abstract allows(slave: Slave, offset: number): boolean;

  protected byte(offset: number): number {
    return this.bytes[offset] ?? 0;
  }

  /** A change by the host. */
  protected put(offset: number, values: ArrayLike<number>): void {
    this.bytes.set(values, offset);
    this.live.set(values, offset);
    this.markChanged();
  }
}
