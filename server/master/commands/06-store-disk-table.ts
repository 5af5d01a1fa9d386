import { decodeDiskTable, DISK_TABLE_SIZE, storeDiskTable, TableCode } from "#protocol";
import { REBOOT, type CommandHandler } from "./handler.ts";

export const storeDiskTableHandler: CommandHandler = {
  number: storeDiskTable.number,
  handle({ master, slave, command, data }) {
    if (data.length !== DISK_TABLE_SIZE) {
      return REBOOT;
    }
    const lock = master.tableLocks.diskTable;
    if (!lock.isHeldBy(slave)) {
      return storeDiskTable.write(command, { code: TableCode.lockError });
    }
    lock.releaseAll(slave);
    const isStored = master.diskTables.store(slave, decodeDiskTable(data));
    return storeDiskTable.write(command, {
      code: isStored ? TableCode.ok : TableCode.notPermitted,
    });
  },
};
