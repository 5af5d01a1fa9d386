import { DiskError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import {
  decodeUnits,
  DiskCode,
  encodeDiskTable,
  encodeUnits,
  lease,
  textOf,
  type LeaseOperation,
  type ValuesOf,
} from "#protocol";
import { RECORDS_PER_SECTOR } from "../access/sharing/tenancy.ts";
import type { CommandHandler, Outcome, Request } from "./handler.ts";
import { explainingErrors, reachTenancy, searchPathOf } from "./shared-drive.ts";

type Operation = (request: Request, fields: ValuesOf<typeof lease>) => Outcome;

/** Longer than any file system's. */
const LONGEST_KEY = 32;

function refuse(): never {
  throw new DiskError(DiskCode.fileError);
}

function keyIn({ data }: Request): string {
  return data.length > 0 && data.length <= LONGEST_KEY ? textOf(data) : refuse();
}

function hasFile({ master }: Request, segment: Segment, key: string): boolean {
  try {
    return master.sharedSegments.historyOf(segment).state.map.files.has(key);
  } catch (error) {
    // One damaged library must not hide the rest.
    if (error instanceof DiskError) {
      return false;
    }
    throw error;
  }
}

function findOnPath(request: Request): void {
  const key = keyIn(request);
  const segment = searchPathOf(request).find((candidate) => hasFile(request, candidate, key));
  lease.write(request.command, {
    segmentName: segment?.name ?? "",
    sectors: segment?.sectors ?? 0,
    directorySectors: segment?.directorySectors ?? 0,
  });
}

const OPERATIONS: Readonly<Record<LeaseOperation, Operation>> = {
  none: refuse,
  takeFile: (request, { logicalDrive }) =>
    reachTenancy(request, logicalDrive).takeFile(keyIn(request), "write"),
  shareFile: (request, { logicalDrive }) =>
    reachTenancy(request, logicalDrive).takeFile(keyIn(request), "share"),
  freeFile: (request, { logicalDrive }) =>
    reachTenancy(request, logicalDrive, false).own.removeFile(keyIn(request)),
  grant: (request, { logicalDrive, count }) =>
    encodeUnits(reachTenancy(request, logicalDrive).grant(count, decodeUnits(request.data))),
  takeUnits: (request, { logicalDrive }) =>
    encodeUnits(reachTenancy(request, logicalDrive).takeUnits(decodeUnits(request.data))),
  giveBack(request, { logicalDrive }) {
    const { own } = reachTenancy(request, logicalDrive, false);
    decodeUnits(request.data).forEach((unit) => own.removeUnit(unit));
  },
  lockRecord: (request, { logicalDrive, diskAddress, record }) =>
    reachTenancy(request, logicalDrive).lockRecord(diskAddress, record % RECORDS_PER_SECTOR),
  unlockRecord: (request, { logicalDrive, diskAddress, record }) =>
    reachTenancy(request, logicalDrive, false).unlockRecord(
      diskAddress,
      record % RECORDS_PER_SECTOR,
    ),
  findOnPath,
  catchUp({ master, slave }) {
    master.sharers.noteCaughtUp(slave);
    return encodeDiskTable(master.diskTables.entriesOf(slave));
  },
};

export const leaseHandler: CommandHandler = {
  number: lease.number,
  onlyReads: (command) => lease.read(command).operation === "findOnPath",
  handle(request) {
    const fields = lease.read(request.command);
    return explainingErrors(
      request,
      () => OPERATIONS[fields.operation](request, fields),
      (error) => lease.write(request.command, { error }),
    );
  },
};
