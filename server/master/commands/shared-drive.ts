// What Commands 45 to 47 share: the way to a segment by a logical drive, or by the search path.
import { DiskError } from "#disk-store/formats/errors";
import { contains, SHARED_SEGMENT_NAMES, type Segment } from "#disk-store/formats/segment-file";
import { bytesOf, DiskCode } from "#protocol";
import type { Tenancy } from "../access/sharing/tenancy.ts";
import { catchDiskError, reachDrive } from "./drive-access.ts";
import type { Outcome, Request } from "./handler.ts";

/** With all 64 slaves named, a reason would not fit in a frame. */
const LONGEST_REASON = 240;

/** The CP/M libraries in the order of their names, and then the shared disk. */
export function searchPathOf({ master, slave }: Request): Segment[] {
  const segments = master.catalogue.list().filter(({ kind }) => kind === "cpm");
  const libraries = segments
    .filter(({ access }) => access === "library")
    .sort((first, second) => (first.name < second.name ? -1 : 1));
  const shared = segments.filter(({ name }) => name === SHARED_SEGMENT_NAMES.cpm);
  return [...new Set([...libraries, ...shared])].filter(
    (segment) =>
      master.diskTables.rightOfSlave(slave, segment) !== "none" &&
      !master.driveLocks.excludes(slave, segment.drive) &&
      !master.diskTables.assignmentsOn(segment, slave).some(({ entry }) => entry.exclusive),
  );
}

/** Throws `DiskError`, as do the two below. */
export function reachOnPath(request: Request, name: string, sectors: number): Segment {
  const segment = searchPathOf(request).find((candidate) => candidate.name === name);
  if (segment?.sectors !== sectors) {
    throw new DiskError(segment ? DiskCode.segmentGrown : DiskCode.notReady);
  }
  return segment;
}

/** Leases are for a whole segment, and an operator may have assigned a part of one. */
export function reachSegment(request: Request, logicalDrive: number, isWriting = false): Segment {
  const access = reachDrive(request, logicalDrive);
  if (!access.segment || !contains(access, access.segment)) {
    throw new DiskError(DiskCode.fileError);
  }
  if (isWriting) {
    request.master.writeRules.checkWritable(access);
  }
  return access.segment;
}

export function reachTenancy(request: Request, logicalDrive: number, isWriting = true): Tenancy {
  const segment = reachSegment(request, logicalDrive, isWriting);
  return request.master.sharedSegments.tenancyOf(request.slave, segment);
}

/** A disk error's code goes to `answer`, and its reason is the answer's data. */
export function explainingErrors(
  request: Request,
  work: () => Outcome,
  answer: (code: number) => void,
): Outcome {
  answer(0);
  return catchDiskError(request, work, (code, reason) => {
    answer(code);
    return bytesOf(reason.slice(0, LONGEST_REASON));
  });
}
