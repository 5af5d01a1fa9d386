import { driveLock, TableCode } from "#protocol";
import type { CommandHandler } from "./handler.ts";
import { fetchOrStore } from "./locked-table.ts";

export const driveLockHandler: CommandHandler = {
  number: driveLock.number,
  handle({ master, slave, command }) {
    const { operation, locks } = driveLock.read(command);
    const store = (): boolean => master.driveLocks.store(slave, locks);
    const code = fetchOrStore(master.tableLocks.drives, slave, operation, store);
    driveLock.write(command, {
      code,
      locks: code === TableCode.ok ? master.driveLocks.table() : locks,
    });
  },
};
