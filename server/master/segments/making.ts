// Making segments: finding room on the hard drives, initialising it, and recording it.
import { RefusedError } from "#disk-store/formats/errors";
import {
  findHome,
  isSegmentName,
  type Extent,
  type Segment,
  type SegmentAccess,
} from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { kilobytes } from "#disk-store/formats/volume";
import { HARD_DRIVES, SEGMENT_NAME_LENGTH, type SegmentKind } from "#protocol";
import { runNow } from "#task";
import type { Account } from "../../accounts/accounts.ts";
import type { MasterState } from "../state.ts";
import { layOut, type Contents } from "./layout.ts";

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

/** A drive's free runs, in order. The room of `except` counts as free. */
export function gapsOn(master: MasterState, drive: number, except?: Segment): Extent[] {
  const end = { offset: master.disks.store.drives.sectorsOf(drive), sectors: 0 };
  const taken = master.catalogue
    .list()
    .filter((segment) => segment.drive === drive && segment.name !== except?.name);
  const gaps: Extent[] = [];
  let offset = 0;
  for (const next of [...taken.toSorted((first, second) => first.offset - second.offset), end]) {
    gaps.push({ drive, offset, sectors: next.offset - offset });
    offset = next.offset + next.sectors;
  }
  return gaps.filter((gap) => gap.sectors > 0);
}

export function findRoom(gaps: readonly Extent[], sectors: number): Extent {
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

export function requireSegment(master: MasterState, name: string): Segment {
  const segment = master.catalogue.findByName(name);
  if (!segment) {
    throw new RefusedError("missing", `There is no segment named ${name}.`);
  }
  return segment;
}

/** The name as it is recorded; a refusal if it is not legal, or is taken. */
export function checkNewName(master: MasterState, wanted: string): string {
  const name = wanted.toUpperCase();
  if (!isSegmentName(name) || /^FLOPPY[1-4]$/.test(name)) {
    throw new RefusedError(
      "invalid",
      `A segment's name is 1 to ${SEGMENT_NAME_LENGTH} letters, digits and _.$&#-, starts with a letter or digit, and is not that of a floppy.`,
    );
  }
  if (master.catalogue.findByName(name)) {
    throw new RefusedError("exists", `There is a segment named ${name} already.`);
  }
  return name;
}

export function checkSize(kind: SegmentKind, sectors: number): void {
  const format = formatOf(kind);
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
}

export function makeEmpty({ disks, clock }: MasterState, segment: Segment): void {
  const format = formatOf(segment.kind);
  disks.initialise(segment, format.blank);
  if (format.label) {
    runNow(format.label(disks.volume(segment), segment.name, clock.read()));
  }
}

/** The segment is empty, or holds `contents`. Nothing shows of what was in its place. */
export function createSegment(
  master: MasterState,
  request: SegmentRequest,
  contents?: Contents,
): Segment {
  const { kind, sectors, access, drive } = request;
  const format = formatOf(kind);
  const name = checkNewName(master, request.name);
  checkSize(kind, sectors);
  const drives = drive === undefined ? HARD_DRIVES : [drive];
  const room = findRoom(
    drives.flatMap((candidate) => gapsOn(master, candidate)),
    sectors,
  );
  const filled = contents && layOut(kind, contents, sectors);
  const segment: Segment = {
    ...room,
    name,
    kind,
    directorySectors: filled?.directorySectors ?? format.directorySectorsFor(sectors),
    access,
    owner: request.owner?.id ?? 0,
    home: request.home ?? false,
  };
  master.disks.store.transaction(() => {
    master.catalogue.add(segment);
    master.snapshots.orphan(name);
    makeEmpty(master, segment);
    if (filled) {
      master.disks.overwrite(segment, filled.bytes);
    }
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

/** The account's private home of that kind, made if need be. With no room it goes on without one. */
export function tryToGiveHome(
  master: MasterState,
  owner: Account,
  kind: SegmentKind,
): Segment | undefined {
  const sectors = master.homeSectors[kind] ?? 0;
  try {
    const home = findHome(master.catalogue.list(), owner.id, kind);
    // A guest's homes come with the account, out of the guests' own share of the room.
    if (home || sectors === 0 || master.ledger.isInMemoryAlone || owner.role === "guest") {
      return home;
    }
    const name = homeName(master, owner, kind);
    return createSegment(master, { name, kind, sectors, access: "private", owner, home: true });
  } catch (error) {
    const detail = error instanceof RefusedError ? { reason: error.message } : { err: error };
    master.log.warn({ account: owner.name, kind, ...detail }, "no home segment could be made");
    return undefined;
  }
}
