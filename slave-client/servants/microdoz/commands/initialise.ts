// IN (MicroDoZ manual §2.2).
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { DiskCode, HARD_DRIVES, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { FifoVolume } from "../../../executive/fifo-volume.ts";
import { Handle } from "../../../executive/handles.ts";
import type { MicroDoz } from "../microdoz.ts";
import type { Invocation } from "./command.ts";

const SECTORS_AT_ONCE = 64;

/** Empties a drive, if that is this user's to do. */
export function* initialise(
  { executive, files, machine }: MicroDoz,
  drive: number,
): Task<FifoVolume> {
  const { drives, user } = executive;
  const volume = yield* files.openToWrite(drive);
  const { segmentName, otherSlaves } = yield* drives.refresh(drive);
  if (segmentName === "SYSTEM") {
    throw new RefusedError("forbidden", "SYSTEM holds the record of every segment, and is kept");
  }
  const isHardDisk = HARD_DRIVES.includes(drives.entry(drive)?.drive ?? 0);
  if (isHardDisk && machine.memory.readByte(Handle.hardDiskInitialise) === 0) {
    throw new DiskError(
      DiskCode.writeProtected,
      `${segmentName} is on a hard disk: IN is refused while the byte at F029 is 0`,
    );
  }
  if (otherSlaves > 0 && user?.role !== "operator") {
    throw new RefusedError("in-use", `Others have ${segmentName} assigned: that needs an operator`);
  }
  yield* volume.initialise();
  return volume;
}

export function* initialiseDisk({ doz, args }: Invocation): Task<void> {
  const drive = args.hasNumber ? args.drive() : doz.files.defaultDrive;
  // Either density gives the same empty disk: each file has its own.
  args.isDoubleDensity();
  const fill = args.skip(",") ? args.hex("character", 0xff) : undefined;
  args.end();

  const volume = yield* initialise(doz, drive);
  for (
    let address = 0;
    fill !== undefined && address < volume.sectors;
    address += SECTORS_AT_ONCE
  ) {
    const sectors = Math.min(SECTORS_AT_ONCE, volume.sectors - address);
    yield* volume.write(address, new Uint8Array(sectors * SECTOR_SIZE).fill(fill));
  }
}
