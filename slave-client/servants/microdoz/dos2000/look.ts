// North Star's DLOOK. HL points at a name and A is the default drive. It answers with the drive in
// A, and HL just past the entry's name; or with carry, and the first free disk address in HL.
import { NAME_LENGTH } from "#disk-store/formats/microdoz/directory";
import { LOGICAL_DRIVES } from "#protocol";
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { setResult } from "../calls/call.ts";
import { nameToLookFor, type DirectoryBuffer } from "../calls/directory-buffer.ts";

export function* look(machine: Machine, buffer: DirectoryBuffer): Task<void> {
  const { registers } = machine;
  const usualDrive = LOGICAL_DRIVES.includes(registers.a) ? registers.a : 1;
  const { name, drive: namedDrive } = nameToLookFor(machine, registers.hl);

  // To create a file, a program looks for its name and then for a blank one. Both must see the
  // same directory, or DWRITE could not tell that the free address has been taken since.
  const missedDrive = name === "" ? buffer.driveOfMiss : undefined;
  const drive = namedDrive ?? missedDrive ?? usualDrive;
  const found = drive === missedDrive ? buffer.lastLook : yield* buffer.look(name, drive);
  const address = name === "" ? buffer.lendFreeSlot() : found.entryAddress;
  registers.hl = address === undefined ? found.freeAddress : address + NAME_LENGTH;
  setResult(machine, drive, address === undefined);
}
