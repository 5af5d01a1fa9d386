// CAT: a disk's directory for a program, on the display or in memory.
import {
  DosError,
  LABEL_LENGTH,
  TABLE_SECTORS,
  type Directory,
} from "#disk-store/formats/multidos/index";
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { VideoCode } from "../../trs80/index.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { reporting } from "./reporting.ts";
import { driveInC } from "./sector-calls.ts";

/** The bits of B. */
const Request = {
  toMemory: 0x01,
  invisible: 0x02,
  system: 0x04,
  protect: 0x38,
  freeOnly: 0x40,
  quiet: 0x80,
} as const;
const PROTECT_SHIFT = 3;
const FEWEST_PROTECTED_LINES = 3;
const NAME_WIDTH = 16;
const MEMORY_SIZE = 0x10000;
/** In OLA while a listing waits to go on. A program gives it up by storing anything else there. */
const OVERLAY_MASK = 0x0c;

interface Listing {
  readonly directory: Directory;
  readonly lines: string[];
  /** Zero if the display may scroll. */
  readonly pageLength: number;
}

const unfinished = new WeakMap<Session, Listing>();

/** Whether a program has yet to ask for the rest of a listing. */
export function isListingUnfinished(session: Session): boolean {
  return unfinished.has(session) && session.memory.readByte(session.at.OLA) === OVERLAY_MASK;
}

function namesIn({ files }: Directory, request: number): string[] {
  const hasInvisible = (request & Request.invisible) !== 0;
  const hasSystem = hasInvisible && (request & Request.system) !== 0;
  return files
    .filter((file) => (file.isSystem ? hasSystem : hasInvisible || !file.isInvisible))
    .map(({ name }) => name.padEnd(NAME_WIDTH));
}

/** Gives the address after the last name that there was room for. */
function store({ machine, memory, at }: Session, directory: Directory): number {
  const { hl: start, b: request } = machine.registers;
  const top = memory.readWord(at.TOPMM);
  const room = Math.floor(((start <= top ? top + 1 : MEMORY_SIZE) - start) / NAME_WIDTH);
  const { name, date } = directory.label;
  const heading = name.padEnd(LABEL_LENGTH) + date.padEnd(LABEL_LENGTH);
  const text = [heading, ...namesIn(directory, request)].slice(0, room).join("");
  memory.write(start, bytesOf(text));
  return start + text.length;
}

function listingOf({ machine, display: { ram } }: Session, directory: Directory): Listing {
  const names = namesIn(directory, machine.registers.b);
  const lines = [`${directory.label.name.padEnd(LABEL_LENGTH)}  ${directory.label.date}`];
  while (names.length > 0) {
    lines.push(
      names
        .splice(0, ram.columns / NAME_WIDTH)
        .join("")
        .trimEnd(),
    );
  }
  const protect = (machine.registers.b & Request.protect) >> PROTECT_SHIFT;
  return { directory, lines, pageLength: protect && ram.rows - protect - FEWEST_PROTECTED_LINES };
}

function* showPage({ console }: Session, { lines, pageLength }: Listing): Task<void> {
  if (pageLength === 0) {
    return yield* console.printLine(lines.splice(0).join("\r"));
  }
  const page = lines.splice(0, pageLength);
  yield* console.put(VideoCode.home);
  yield* console.put(VideoCode.eraseLine);
  yield* console.print(Array.from({ length: pageLength }, (_, row) => page[row] ?? "").join("\r"));
}

function finish({ machine }: Session, directory: Directory, { end = 0, isMore = false }): void {
  Object.assign(machine.registers, {
    a: Number(isMore),
    b: TABLE_SECTORS + directory.geometry.recordSectors,
    hl: directory.freeGranules().length,
    de: end,
  });
}

function* goOn(session: Session, listing: Listing): Task<void> {
  yield* showPage(session, listing);
  const isMore = listing.lines.length > 0;
  unfinished.set(session, listing);
  session.memory.writeByte(session.at.OLA, isMore ? OVERLAY_MASK : 0);
  finish(session, listing.directory, { isMore });
}

function* readDirectory(session: Session): Task<Directory> {
  try {
    return (yield* session.drives.open(driveInC(session))).directory;
  } catch (error) {
    if (error instanceof DosError && !(session.machine.registers.b & Request.quiet)) {
      yield* session.console.printLine(error.message);
    }
    throw error;
  }
}

export const catalogue: ResidentRoutine = reporting(function* (session) {
  const waiting = unfinished.get(session);
  if (waiting && isListingUnfinished(session)) {
    return yield* goOn(session, waiting);
  }
  const directory = yield* readDirectory(session);
  const request = session.machine.registers.b;
  if (request & Request.freeOnly) {
    finish(session, directory, {});
  } else if (request & Request.toMemory) {
    finish(session, directory, { end: store(session, directory) });
  } else {
    yield* goOn(session, listingOf(session, directory));
  }
});
