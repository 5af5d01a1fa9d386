import { lockDiskTable, TableCode } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const lockDiskTableHandler: CommandHandler = {
  number: lockDiskTable.number,
  handle({ master, slave, command }) {
    const isLocked = master.tableLocks.diskTable.acquire(slave);
    lockDiskTable.write(command, { code: isLocked ? TableCode.ok : TableCode.lockError });
  },
};
