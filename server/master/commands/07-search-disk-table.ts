import { DOUBLE_DENSITY, FLOPPY_DRIVES, HARD_DRIVES, SearchCode, searchDiskTable } from "#protocol";
import type { CommandHandler, Request } from "./handler.ts";

/** MDZ/OS manual §4.8: the question is whether other users have the segment. */
function search({ master, slave, command }: Request): number {
  const { items, drive: driveByte, offset } = searchDiskTable.read(command);
  const drive = driveByte & ~DOUBLE_DENSITY;
  if (items !== 1 || !(FLOPPY_DRIVES.includes(drive) || HARD_DRIVES.includes(drive))) {
    return SearchCode.badArgument;
  }
  if (!master.tableLocks.diskTable.isHeldBy(slave)) {
    return SearchCode.tableNotLocked;
  }
  const others = master.diskTables.assignmentsOn({ drive, offset, sectors: 1 }, slave);
  if (others.length === 0) {
    return SearchCode.notFound;
  }
  return others.some((other) => other.entry.exclusive) ? SearchCode.foundLocked : SearchCode.found;
}

export const searchDiskTableHandler: CommandHandler = {
  number: searchDiskTable.number,
  onlyReads: () => true,
  handle: (request) => searchDiskTable.write(request.command, { code: search(request) }),
};
