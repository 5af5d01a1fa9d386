// UNERASE: lists what has been erased or overwritten on a drive, and brings it back.
import {
  KEPT_DAYS,
  listLostFiles,
  LOGICAL_DRIVES,
  lostFileRecord,
  PATTERN_LENGTH,
  recordsIn,
  textOf,
  undeleteFiles,
  type ValuesOf,
} from "#protocol";
import type { Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import type { Invocation } from "./program.ts";

/** A TRS-80's. */
const SCREEN_WIDTH = 63;
/** With the heading and the hints, one of its screens. */
const FIRST_VERSIONS = 12;
const POLL_MS = 40;
const MAX_VERSION = 0xffffffff;

/** How a servant writes a file's drive. */
interface Spelling {
  /** Tells the servant by what it calls its current drive. */
  readonly label: RegExp;
  readonly filespec: RegExp;
  readonly example: string;
  logicalDrive(drive: string): number;
}

const SPELLINGS: readonly [Spelling, ...Spelling[]] = [
  {
    label: /^\d/,
    filespec: /^(?<pattern>[^,]*)(,(?<drive>\d))?$/,
    example: "*,2",
    logicalDrive: Number,
  },
  {
    label: /^[A-Z]/,
    filespec: /^((?<drive>[A-Z]):)?(?<pattern>[^:]*)$/,
    example: "B:*.*",
    logicalDrive: (letter) => letter.charCodeAt(0) - "A".charCodeAt(0) + 1,
  },
  {
    label: /^:/,
    filespec: /^(?<pattern>[^:]*)(:(?<drive>\d))?$/,
    example: "*/BAS:1",
    logicalDrive: (digit) => Number(digit) + 1,
  },
];

interface Wanted {
  readonly logicalDrive: number;
  readonly user: number;
  readonly pattern: string;
}

function usage({ example }: Spelling): string[] {
  return [
    `Erased and overwritten files are kept for ${KEPT_DAYS} days.`,
    "UNERASE                the latest on this drive",
    "UNERASE name           bring it back, unless it is on the disk",
    "UNERASE name LIST      all of its versions",
    "UNERASE name number    that version, in place of what is there",
    "UNERASE name REPLACE   the newest, in place of what is there",
    `A name may have * and ?, and a drive, as in ${example}`,
  ];
}

/** A program can put any byte in a file's name. */
function printable(text: string): string {
  return text.replace(/[^ -~]/g, "?");
}

function wrapped(line: string): string[] {
  const pieces = line.match(new RegExp(`\\S.{0,${SCREEN_WIDTH - 1}}(?= |$)`, "g")) ?? [];
  return pieces.map(printable);
}

function ageOf(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (hours >= 48) {
    return `${Math.floor(hours / 24)} days`;
  }
  if (minutes >= 120) {
    return `${hours} h`;
  }
  return minutes > 0 ? `${minutes} min` : `${seconds} s`;
}

function row(version: string, name: string, bytes: string, age: string, deed: string): string {
  const line = `${version.padStart(6)} ${name.padEnd(12)} ${bytes.padStart(7)} ${age.padStart(7)} ${deed}`;
  return printable(line.slice(0, SCREEN_WIDTH));
}

function versionRow(record: ValuesOf<typeof lostFileRecord>): string {
  const { version, name, bytes, secondsAgo, overwritten, account } = record;
  const deed = `${overwritten ? "overwritten" : "erased"} by ${account}`;
  return row(String(version), name, String(bytes), ageOf(secondsAgo), deed);
}

function* list({ link }: Machine, wanted: Wanted, most: number): Task<string[]> {
  const rows: string[] = [];
  let total: number;
  do {
    const request = listLostFiles.create({ ...wanted, skip: rows.length });
    const { command, data } = yield* link.exchange(request);
    if (listLostFiles.read(command).refused) {
      return wrapped(textOf(data));
    }
    rows.push(...recordsIn(data, lostFileRecord).map(versionRow));
    total = listLostFiles.read(command).total;
  } while (rows.length < Math.min(total, most));
  if (rows.length === 0) {
    return [`Nothing was erased or overwritten in the last ${KEPT_DAYS} days.`];
  }
  return [
    row("NUMBER", "NAME", "BYTES", "AGO", "WHAT HAPPENED"),
    ...rows,
    ...(total > rows.length ? [`Add * LIST to see ${total - rows.length} more.`] : []),
  ];
}

function* bringBack(
  machine: Machine,
  wanted: Wanted & { version: number; replace: boolean },
): Task<string[]> {
  let report = "";
  for (let starts = true; ; starts = false) {
    const request = undeleteFiles.create({ ...wanted, starts, skip: report.length });
    const { command, data } = yield* machine.link.exchange(request);
    const { refused, underWay, total } = undeleteFiles.read(command);
    report += textOf(data);
    if (refused || (!underWay && report.length >= total)) {
      return report.split("\n").flatMap(wrapped);
    }
    if (underWay) {
      yield* machine.alarm.sleep(POLL_MS);
    }
  }
}

export function* unerase({ executive, tail }: Invocation): Task<string[]> {
  const { machine, servant, drives } = executive;
  const { logicalDrive: current = 1, label = "", user = 0 } = servant?.currentDrive() ?? {};
  const spelling = SPELLINGS.find((known) => known.label.test(label)) ?? SPELLINGS[0];
  const [filespec = "", choice = "", ...rest] = tail.toUpperCase().match(/\S+/g) ?? [];
  const { pattern, drive } = spelling.filespec.exec(filespec)?.groups ?? {};
  const version = /^[1-9]\d*$/.test(choice) ? Number(choice) : 0;
  const isChoice =
    ["", "LIST", "REPLACE"].includes(choice) || (version > 0 && version <= MAX_VERSION);
  const asksForHelp = filespec === "HELP" && choice === "";
  if (
    pattern === undefined ||
    pattern.length > PATTERN_LENGTH ||
    !isChoice ||
    rest.length > 0 ||
    asksForHelp
  ) {
    return usage(spelling);
  }
  const logicalDrive = drive === undefined ? current : spelling.logicalDrive(drive);
  if (!LOGICAL_DRIVES.includes(logicalDrive) || !drives.entry(logicalDrive)) {
    return [`Drive ${drive ?? label} is not assigned.`];
  }
  const wanted = { logicalDrive, user, pattern: pattern || "*" };
  if (choice === "LIST") {
    return yield* list(machine, wanted, Infinity);
  }
  if (pattern === "") {
    const lines = yield* list(machine, wanted, FIRST_VERSIONS);
    return [...lines, "UNERASE name brings one back. UNERASE HELP says more."];
  }
  return yield* bringBack(machine, { ...wanted, version, replace: choice !== "" });
}
