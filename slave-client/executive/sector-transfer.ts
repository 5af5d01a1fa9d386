// A run of sectors as commands of one sector each, which share their round trips.
import { DiskError } from "#disk-store/formats/errors";
import { sectorOf, type Volume } from "#disk-store/formats/volume";
import { CARRY, diskAccess, DiskCode, DiskOperation, SECTOR_SIZE, type Frame } from "#protocol";
import type { Task } from "#task";
import type { MasterLink } from "../board/master-link.ts";

/** Command 1 counts its sectors in a byte. */
const MAX_SECTORS_AT_ONCE = 255;

export interface Transfer {
  readonly address: number;
  readonly count: number;
  /** For a write. It must stay as it is until the transfer has ended. */
  readonly data?: Uint8Array;
}

export type SectorFields = Record<"operation" | "count" | "diskAddress", number>;

export function checkAnswer({ command }: Frame): void {
  const { flags, error } = diskAccess.read(command);
  if (flags & CARRY) {
    throw new DiskError(error);
  }
}

/** Gives what was read. */
export function* transferSectors(
  link: MasterLink,
  volume: Pick<Volume, "sectors">,
  { address, count, data }: Transfer,
  commandFor: (fields: SectorFields) => Uint8Array,
): Task<Uint8Array> {
  // Checked here too, so that a transfer that runs off the end writes nothing at all.
  if (address < 0 || address + count > volume.sectors) {
    throw new DiskError(DiskCode.fileError);
  }
  const operation = data ? DiskOperation.write : DiskOperation.read;
  const read = new Uint8Array(data ? 0 : count * SECTOR_SIZE);
  for (let first = 0; first < count; first += MAX_SECTORS_AT_ONCE) {
    const length = Math.min(count - first, MAX_SECTORS_AT_ONCE);
    const requests = Array.from({ length }, (_, index) => ({
      command: commandFor({
        operation,
        count: length - index,
        diskAddress: address + first + index,
      }),
      data: data && sectorOf(data, first + index),
    }));
    for (const [index, answer] of (yield* link.exchangeAll(requests)).entries()) {
      checkAnswer(answer);
      sectorOf(read, first + index).set(answer.data);
    }
  }
  return read;
}
