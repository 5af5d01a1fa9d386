// ASSIGN, under any servant: shows the logical drives, or puts a segment on one.
//
//   ASSIGN                   the drives, and the segments that could go on them
//   ASSIGN 3=GAMES           also C=GAMES, and FLOPPY1 to FLOPPY4
//   ASSIGN 3=GAMES LOCK      to this slave alone
//   ASSIGN 3=                takes the drive away
import type { Segment } from "#disk-store/formats/segment-file";
import { LOGICAL_DRIVES, SECTOR_SIZE, type DiskTableEntry, type SegmentKind } from "#protocol";
import type { Task } from "#task";
import type { Executive } from "./executive.ts";

const KIND_NAMES: Record<SegmentKind, string> = {
  microdoz: "MicroDoZ",
  cpm: "CP/M",
  multidos: "MULTIDOS",
};
const SEGMENTS_PER_LINE = 7;

/** How the servant that runs the command talks about drives. */
export interface DriveStyle {
  /** Segments of other kinds are not listed. */
  readonly kind: SegmentKind;
  /** For a screen of fewer than 80 columns. */
  readonly segmentsPerLine?: number;
  label(logicalDrive: number): string;
}

/** A line for each drive of the servant's kind, with who holds it if it is read-only. */
export function* describeDrives(executive: Executive, style: DriveStyle): Task<string[]> {
  const lines: string[] = [];
  for (const logicalDrive of LOGICAL_DRIVES) {
    const status = executive.drives.status(logicalDrive);
    if (status?.kind !== style.kind) {
      continue;
    }
    const size = `${(status.sectors * SECTOR_SIZE) / 1024}K`;
    const notes: string[] = [];
    if (status.readOnly) {
      const writer = status.writer ? yield* executive.identify(status.writer) : undefined;
      notes.push(
        writer ? `read only: ${writer.accountName} has it at slave ${writer.slave}` : "read only",
      );
    }
    if (executive.drives.entry(logicalDrive)?.exclusive) {
      notes.push("locked");
    }
    const line = `${style.label(logicalDrive)} ${status.segmentName.padEnd(8)} ${size.padStart(6)}  ${notes.join(", ")}`;
    lines.push(line.trimEnd());
  }
  return lines;
}

/** The master decides; this only keeps other people's segments out of the list. */
function isOffered({ user }: Executive, segment: Segment): boolean {
  const isOwn = segment.access === "private" && segment.owner === user?.accountId;
  return (
    user?.role === "operator" || isOwn || ["open", "system", "library"].includes(segment.access)
  );
}

function* describeChoices(executive: Executive, style: DriveStyle): Task<string[]> {
  const segments = yield* executive.drives.segments();
  const names = segments
    .filter((segment) => segment.kind === style.kind && isOffered(executive, segment))
    .map((segment) => segment.name.padEnd(9));
  const lines = ["", "Segments for ASSIGN drive=segment:"];
  const { segmentsPerLine = SEGMENTS_PER_LINE } = style;
  for (let first = 0; first < names.length; first += segmentsPerLine) {
    lines.push(`  ${names.slice(first, first + segmentsPerLine).join(" ")}`.trimEnd());
  }
  return lines;
}

/** The entry for that name, or why there is none. */
function* findEntry(
  executive: Executive,
  style: DriveStyle,
  name: string,
): Task<Partial<DiskTableEntry> | string> {
  const floppy = /^FLOPPY([1-4])$/.exec(name);
  if (floppy) {
    return { drive: Number(floppy[1]), sectors: 0xffff };
  }
  const segment = (yield* executive.drives.segments()).find((candidate) => candidate.name === name);
  if (!segment) {
    return `There is no segment named ${name}.`;
  }
  return segment.kind === style.kind
    ? segment
    : `${name} is a ${KIND_NAMES[segment.kind]} segment.`;
}

/** Returns the lines to print, or the reason for a refusal. */
export function* tryAssignCommand(
  executive: Executive,
  style: DriveStyle,
  commandTail: string,
): Task<string[] | string> {
  const tail = commandTail.trim().toUpperCase();
  if (tail === "") {
    return [
      ...(yield* describeDrives(executive, style)),
      ...(yield* describeChoices(executive, style)),
    ];
  }
  const [, drive, name = "", lock] = /^([1-7A-G]):?\s*=\s*(\S*)(\s+LOCK)?$/.exec(tail) ?? [];
  if (drive === undefined) {
    return "Use ASSIGN drive=segment, with LOCK after it to keep others out.";
  }
  const logicalDrive = Number(drive) || "ABCDEFG".indexOf(drive) + 1;
  if (logicalDrive === executive.drives.systemDrive) {
    return `Drive ${drive} holds SYSTEM, where the commands come from.`;
  }
  const entry = name === "" ? undefined : yield* findEntry(executive, style, name);
  if (typeof entry === "string") {
    return entry;
  }
  const change = entry && { ...entry, exclusive: lock !== undefined };
  if (!(yield* executive.drives.assign(new Map([[logicalDrive, change]])))) {
    return `${name} is not open to you, or a lock is in the way.`;
  }
  return yield* describeDrives(executive, style);
}

/** Returns the lines to print. */
export function* runAssignCommand(
  executive: Executive,
  style: DriveStyle,
  commandTail: string,
): Task<string[]> {
  return [yield* tryAssignCommand(executive, style, commandTail)].flat();
}
