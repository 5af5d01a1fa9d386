import { encodeDiskTable, fetchDiskTable, TableCode } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const fetchDiskTableHandler: CommandHandler = {
  number: fetchDiskTable.number,
  handle({ master, slave, command }) {
    if (!master.tableLocks.diskTable.acquire(slave)) {
      return fetchDiskTable.write(command, { code: TableCode.lockError });
    }
    fetchDiskTable.write(command, { code: TableCode.ok });
    return encodeDiskTable(master.diskTables.entriesOf(slave));
  },
};
