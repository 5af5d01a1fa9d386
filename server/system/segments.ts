// Making segments: finding room on the hard drives, initialising it, and recording it.
import { RefusedError } from "../../disk-store/formats/errors.ts";
import {
  findHome,
  isSegmentName,
  type Extent,
  type Segment,
  type SegmentAccess,
} from "../../disk-store/formats/segment-file.ts";
import { formatOf } from "../../disk-store/formats/segment-formats.ts";
import {
  HARD_DRIVES,
  SECTOR_SIZE,
  SEGMENT_NAME_LENGTH,
  type SegmentKind,
} from "../../protocol/index.ts";
import type { Account } from "../accounts/accounts.ts";
import type { MasterState } from "../master/state.ts";

export interface SegmentRequest {
  readonly name: string;
  readonly kind: SegmentKind;
  readonly sectors: number;
  readonly access: SegmentAccess;
  readonly owner?: Account;
  readonly home?: boolean;
  /** Without this, the first hard drive that has room. */
  readonly drive?: number;
}

const HOME_SUFFIXES: Record<SegmentKind, string> = { cpm: "-C", microdoz: "-M", multidos: "-T" };

function kilobytes(sectors: number): string {
  return `${(sectors * SECTOR_SIZE) / 1024}K`;
}

function gapsOn(master: MasterState, drive: number): Extent[] {
  const end = { offset: master.disks.store.drives.sectorsOf(drive), sectors: 0 };
  const taken = master.catalogue.list().filter((segment) => segment.drive === drive);
  const gaps: Extent[] = [];
  let offset = 0;
  for (const next of [...taken.toSorted((first, second) => first.offset - second.offset), end]) {
    gaps.push({ drive, offset, sectors: next.offset - offset });
    offset = next.offset + next.sectors;
  }
  return gaps;
}

function findRoom(master: MasterState, { sectors, drive }: SegmentRequest): Extent {
  const gaps = HARD_DRIVES.filter((candidate) => (drive ?? candidate) === candidate).flatMap(
    (candidate) => gapsOn(master, candidate),
  );
  const gap = gaps.find((candidate) => candidate.sectors >= sectors);
  if (!gap) {
    const largest = Math.max(0, ...gaps.map((candidate) => candidate.sectors));
    throw new RefusedError(
      "no-room",
      `There is no room for ${kilobytes(sectors)}: the largest free space is ${kilobytes(largest)}.`,
    );
  }
  return { ...gap, sectors };
}

export function createSegment(master: MasterState, request: SegmentRequest): Segment {
  const { kind, sectors, access } = request;
  const name = request.name.toUpperCase();
  const format = formatOf(kind);
  if (!isSegmentName(name) || /^FLOPPY[1-4]$/.test(name)) {
    throw new RefusedError(
      "invalid",
      `A segment's name is 1 to ${SEGMENT_NAME_LENGTH} letters, digits and _.$&#-, starts with a letter or digit, and is not that of a floppy.`,
    );
  }
  if (master.catalogue.findByName(name)) {
    throw new RefusedError("exists", `There is a segment named ${name} already.`);
  }
  if (
    !Number.isInteger(sectors) ||
    sectors < format.minimumSectors ||
    sectors > format.maximumSectors
  ) {
    throw new RefusedError(
      "invalid",
      `The size of a ${kind} segment is ${kilobytes(format.minimumSectors)} to ${kilobytes(format.maximumSectors)}.`,
    );
  }
  const segment: Segment = {
    ...findRoom(master, request),
    name,
    kind,
    directorySectors: format.directorySectorsFor(sectors),
    access,
    owner: request.owner?.id ?? 0,
    home: request.home ?? false,
  };
  master.disks.store.transaction(() => {
    master.catalogue.add(segment);
    master.disks.initialise(segment, format.blank);
  });
  return segment;
}

/** ALICE-C for alice's CP/M home; ALICE2-C if that is taken. */
function homeName(master: MasterState, account: Account, kind: SegmentKind): string {
  for (let attempt = 1; ; attempt++) {
    const suffix = `${attempt === 1 ? "" : attempt}${HOME_SUFFIXES[kind]}`;
    const name = account.name.slice(0, SEGMENT_NAME_LENGTH - suffix.length) + suffix;
    if (!master.catalogue.findByName(name)) {
      return name;
    }
  }
}

/** The account's private home segment of that kind, made if this is its first use. */
export function ensureHome(
  master: MasterState,
  owner: Account,
  kind: SegmentKind,
  sectors: number,
): Segment {
  return (
    findHome(master.catalogue.list(), owner.id, kind) ??
    createSegment(master, {
      name: homeName(master, owner, kind),
      kind,
      sectors,
      access: "private",
      owner,
      home: true,
    })
  );
}
