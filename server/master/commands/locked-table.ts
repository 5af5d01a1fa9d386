// What Commands 8 and 9 share: a fetch locks a table, and a store unlocks it.
import { TableCode, TableOperation } from "#protocol";
import type { TableLock } from "../locks/table-lock.ts";
import type { Slave } from "../slave.ts";

/** Returns the command's code. `store` says whether it took the new contents. */
export function fetchOrStore(
  lock: TableLock,
  slave: Slave,
  operation: number,
  store: () => boolean,
): number {
  if (operation === TableOperation.fetch) {
    return lock.acquire(slave) ? TableCode.ok : TableCode.lockError;
  }
  if (operation !== TableOperation.store) {
    return TableCode.badArgument;
  }
  if (!lock.isHeldBy(slave)) {
    return TableCode.lockError;
  }
  lock.releaseAll(slave);
  return store() ? TableCode.ok : TableCode.badArgument;
}
