// ZAP's three ways of paging: through a disk's sectors, a file's sectors and memory.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  dosSectorsFor,
  DRIVE_COUNT,
  isDosError,
  numbersFrom,
  type Disk,
  type DiskFile,
} from "#disk-store/formats/multidos/index";
import { hex, hexByte, hexWord } from "#slave-client/hex";
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { askText, Cancelled, completes, letterOf, skipPastedLineEnd } from "../../dialogue.ts";
import { driveOf } from "../../dos/arguments.ts";
import { CommandError } from "../../dos/errors.ts";
import { BYTES_PER_ROW, LABEL_WIDTH } from "../../hex-page.ts";
import type { Session } from "../../session.ts";
import { openDisk, openForWriting } from "../open-disks.ts";
import { PAGE_BYTES, viewSheet, type Sheet } from "./editor.ts";
import { SectorPlace } from "./places.ts";
import { askNumber, inTurn } from "./queries.ts";

/** Piped input has no arrows. */
const FORWARD = "+".charCodeAt(0);
const BACK = "-".charCodeAt(0);
const MARGIN_WIDTH = LABEL_WIDTH - 2;

const SECTOR_MOVES = new Map<number, number>([
  ...[Key.right, Key.shiftRight, Key.up, FORWARD].map((key) => [key, 1] as const),
  ...[Key.left, Key.shiftLeft, Key.down, BACK].map((key) => [key, -1] as const),
]);

const MEMORY_MOVES = new Map<number, number>([
  [Key.up, PAGE_BYTES],
  [Key.down, -PAGE_BYTES],
  [FORWARD, PAGE_BYTES],
  [BACK, -PAGE_BYTES],
  [Key.right, 1],
  [Key.left, -1],
  [Key.shiftRight, BYTES_PER_ROW],
  [Key.shiftLeft, -BYTES_PER_ROW],
]);

/** BREAK goes back to the last question, on a clear screen. */
function* view(session: Session, sheet: Sheet): Task<number> {
  const key = yield* viewSheet(session, sheet);
  if (key === Key.break) {
    skipPastedLineEnd(session);
    yield* session.console.clear();
    throw new Cancelled();
  }
  return key;
}

function marginFor(title: string, value: number): string[] {
  return ["", title, String(value).padStart(3, "0"), `${hex(value, 2)}H`];
}

function sectorSheet(bytes: Uint8Array, margin: readonly string[], save: () => Task<void>): Sheet {
  return {
    labelOf: (row) => (margin[row] ?? "").padEnd(MARGIN_WIDTH) + hexByte(row * BYTES_PER_ROW),
    read: () => bytes,
    write: (offset, byte) => (bytes[offset] = byte),
    save,
  };
}

export function browseMemory(session: Session): Task<void> {
  const { memory, hardware } = session;
  let start = 0;
  const sheet: Sheet = {
    labelOf: (row) => hexWord(start + row * BYTES_PER_ROW).padStart(LABEL_WIDTH),
    read: () => memory.read(start, PAGE_BYTES),
    write: (offset, byte) => hardware.poke((start + offset) & 0xffff, byte),
  };
  return inTurn(
    function* () {
      start = yield* askNumber(session, "Address");
    },
    function* () {
      for (;;) {
        start = (start + (MEMORY_MOVES.get(yield* view(session, sheet)) ?? 0)) & 0xffff;
      }
    },
  );
}

function* viewSector(session: Session, place: SectorPlace): Task<void> {
  const { drive, track, sector } = place;
  const bytes = yield* place.read();
  const margin = [
    "",
    "",
    "DRV",
    ` ${drive}`,
    ...marginFor("TRK", track),
    ...marginFor("SEC", sector),
  ];
  const sheet = sectorSheet(bytes, margin, function* () {
    yield* (yield* openForWriting(session, drive)).writeSectors(track, sector, bytes);
  });
  const key = yield* view(session, sheet);
  const letter = letterOf(key);
  if (letter === "T" || letter === "S") {
    skipPastedLineEnd(session);
    yield* session.console.clear();
    const questions = [() => place.askTrack(), () => place.askSector()];
    yield* completes(inTurn(...questions.slice(letter === "T" ? 0 : 1)));
  } else {
    const isByTrack = key === Key.up || key === Key.down;
    place.move((SECTOR_MOVES.get(key) ?? 0) * (isByTrack ? place.perTrack : 1));
  }
}

export function browseDisk(session: Session): Task<void> {
  const place = new SectorPlace(session);
  return inTurn(
    () => place.askDrive(),
    () => place.askTrack(),
    () => place.askSector(),
    function* () {
      for (;;) {
        yield* viewSector(session, place);
      }
    },
  );
}

interface Target {
  readonly drive: number;
  readonly disk: Disk;
  readonly file: DiskFile;
}

/** By the name as the directory has it, whatever its password. */
function* findFile(session: Session, text: string): Task<Target> {
  const [name = "", driveWord] = text.split(":");
  const drives = driveWord === undefined ? numbersFrom(0, DRIVE_COUNT) : [driveOf(driveWord)];
  for (const drive of drives) {
    try {
      const disk = yield* openDisk(session, drive);
      const directory = yield* disk.refresh();
      const entry = directory.find(name) ?? directory.find(name.toUpperCase());
      if (entry) {
        return { drive, disk, file: disk.openEntry(entry) };
      }
    } catch (error) {
      if (driveWord !== undefined || !isDosError(error, DosCode.driveNotAvailable)) {
        throw error;
      }
    }
  }
  throw new DosError(DosCode.fileNotFound);
}

function* viewFile(session: Session, { drive, disk, file }: Target, first: number): Task<void> {
  const last = dosSectorsFor(file.size) - 1;
  for (let sector = Math.min(first, last); ;) {
    yield* disk.refresh();
    const bytes = (yield* file.readSectors(sector, 1)).slice(0, DOS_SECTOR_SIZE);
    const margin = ["", "", "DRV", ` ${drive}`, ...marginFor("FILE", sector)];
    const sheet = sectorSheet(bytes, margin, function* () {
      yield* openForWriting(session, drive);
      yield* file.writeSectors(sector, bytes);
      yield* disk.flush();
    });
    const move = SECTOR_MOVES.get(yield* view(session, sheet)) ?? 0;
    sector = Math.min(Math.max(sector + move, 0), last);
  }
}

export function* browseFile(session: Session): Task<void> {
  for (;;) {
    const target = yield* findFile(session, yield* askText(session, "Filespec "));
    const { name, size } = target.file.entry;
    if (size === 0) {
      throw new CommandError(`${name} is empty.`);
    }
    const last = dosSectorsFor(size) - 1;
    const prompt = `Relative sector in ${name}:${target.drive} (0 to ${last}/${hex(last, 3)}H)`;
    let first = 0;
    const questions = inTurn(
      function* () {
        first = yield* askNumber(session, prompt);
      },
      () => viewFile(session, target, first),
    );
    yield* completes(questions);
  }
}
