// Which commands count as reading or writing a disk, for lamps, panels and charts.
import { guardedWrite } from "./added-commands.ts";
import { diskAccess, diskAccessFields, DiskOperation } from "./commands.ts";
import { directoryPieces, readFromPath } from "./sharing-commands.ts";
import { undeleteFiles } from "./undelete-commands.ts";

export function diskTrafficOf(command: Uint8Array): "read" | "write" | undefined {
  switch (command[0]) {
    case diskAccess.number:
    case guardedWrite.number:
    case readFromPath.number:
      return diskAccessFields.operation.get(command) === DiskOperation.read ? "read" : "write";
    case directoryPieces.number:
      return directoryPieces.read(command).total > 0 ? "write" : undefined;
    case undeleteFiles.number:
      return "write";
    default:
      return undefined;
  }
}
