// Checking a system: the file's structure, every checksum, the SEGMENT file and the file systems.
// It only reads, and sees the file as it stood at one moment, so it can run while boards work.
import Sqlite from "better-sqlite3";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import type { Findings } from "#disk-store/formats/segment-format";
import { SEGMENT_FORMATS } from "#disk-store/formats/segment-formats";
import { structuralFaults } from "#disk-store/sqlite/backup";
import type { Company } from "#disk-store/sqlite/connections";
import { DiskStore } from "#disk-store/sqlite/disk-store";
import { FLOPPY_DRIVES, HARD_DRIVES } from "#protocol";
import { runNow } from "#task";
import { Catalogue } from "../master/disks/catalogue.ts";
import { Disks } from "../master/disks/disks.ts";

/** Enough to go by; a ruined disk would have thousands. */
const MOST_SECTORS_NAMED = 8;

export interface Report extends Findings {
  readonly isClean: boolean;
  /** How many were checked. */
  readonly segments: number;
}

function describeDamage(sectors: readonly number[], drive: number): string[] {
  const named = sectors.slice(0, MOST_SECTORS_NAMED).join(", ");
  const others = sectors.length - MOST_SECTORS_NAMED;
  const more = others > 0 ? ` and ${others} more` : "";
  return sectors.length > 0
    ? [`Damaged sectors, which fail their checksums, on drive ${drive}: ${named}${more}.`]
    : [];
}

function describeSnapshotDamage(id: number): string {
  return `Snapshot ${id} has damaged sectors.`;
}

function examine(disks: Disks, segment: Segment): Findings {
  const { drive, offset, sectors, kind } = segment;
  if (offset + sectors > disks.store.drives.sectorsOf(drive)) {
    return { problems: [`It runs past the end of drive ${drive}.`], notes: [] };
  }
  const damage = describeDamage(disks.store.drives.damagedSectors(drive, offset, sectors), drive);
  const format = SEGMENT_FORMATS[kind];
  if (!format) {
    return { problems: damage, notes: [`This mdzos cannot check ${kind} directories.`] };
  }
  try {
    const { problems, notes } = runNow(format.upkeep.check(disks.volume(segment)));
    return { problems: [...damage, ...problems], notes };
  } catch (error) {
    if (!(error instanceof DiskError)) {
      throw error;
    }
    return { problems: [...damage, "Its directory cannot be read."], notes: [] };
  }
}

function reportOn(disks: Disks, segments: readonly Segment[], general: readonly string[]): Report {
  const problems = [...general];
  const notes: string[] = [];
  for (const segment of segments) {
    const findings = examine(disks, segment);
    problems.push(...findings.problems.map((problem) => `${segment.name}: ${problem}`));
    notes.push(...findings.notes.map((note) => `${segment.name}: ${note}`));
  }
  return { isClean: problems.length === 0, segments: segments.length, problems, notes };
}

export function checkSegment(disks: Disks, segment: Segment): Report {
  return reportOn(disks, [segment], []);
}

/** Needs no master, so it also serves for a system that is not running. */
export function checkSystem(store: DiskStore): Report {
  const faults = structuralFaults(store.database).map((fault) => `The system's file: ${fault}`);
  if (faults.length > 0) {
    return { isClean: false, segments: 0, problems: faults, notes: [] };
  }
  const disks = new Disks(store);
  const catalogue = new Catalogue(disks);
  const damage = catalogue.damage();
  const inFreeSpace = HARD_DRIVES.flatMap((drive) => {
    const sectors = store.drives
      .damagedSectors(drive, 0, store.drives.sectorsOf(drive))
      .filter((offset) => !catalogue.findContaining({ drive, offset, sectors: 1 }));
    return describeDamage(sectors, drive);
  });
  return reportOn(disks, catalogue.listWithFloppies(), [
    ...(damage ? [`Segments may be lost, because ${damage}.`] : []),
    ...inFreeSpace,
    ...store.snapshots.damaged().map(describeSnapshotDamage),
  ]);
}

function inMoment<Result>(
  path: string,
  company: Company,
  read: (store: DiskStore) => Result,
): Result {
  const store = new DiskStore(path, undefined, { reading: company });
  try {
    return read(store);
  } finally {
    store.close();
  }
}

/** All of the system at `path`, or one segment. It writes nothing, so a full disk is no bar. */
export function checkFile(path: string, company: Company, segmentName?: string): Report {
  try {
    return inMoment(path, company, (store) => checkOpen(store, segmentName));
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError)) {
      throw error;
    }
    const problems = [`The system's file: ${error.message}.`];
    return { isClean: false, segments: 0, problems, notes: [] };
  }
}

/** Only what fails its checksum: whatever a program has done to a directory is its own affair. */
export function damageInFile(path: string): string[] {
  return inMoment(path, "alone", ({ drives, snapshots }) => [
    ...[...FLOPPY_DRIVES, ...HARD_DRIVES].flatMap((drive) =>
      describeDamage(drives.damagedSectors(drive, 0, drives.sectorsOf(drive)), drive),
    ),
    ...snapshots.damaged().map(describeSnapshotDamage),
  ]);
}

export function checkOpen(store: DiskStore, segmentName?: string): Report {
  if (segmentName === undefined) {
    return checkSystem(store);
  }
  const disks = new Disks(store);
  const segment = new Catalogue(disks).findByName(segmentName);
  if (!segment) {
    throw new RefusedError("missing", `There is no segment named ${segmentName}.`);
  }
  return checkSegment(disks, segment);
}
