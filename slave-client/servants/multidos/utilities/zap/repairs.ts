// ZAP's work on runs of sectors, and on the directory.
import { checkDirectory, DOS_SECTOR_SIZE, numbersFrom } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { heedBreak, printPages } from "../../dialogue.ts";
import { CommandError, linesOfFailure } from "../../dos/errors.ts";
import type { Session } from "../../session.ts";
import { counted } from "../disk-questions.ts";
import { openForWriting } from "../open-disks.ts";
import { SectorPlace } from "./places.ts";
import { askNumber, inTurn } from "./queries.ts";

/** What a double-density track holds when it is new. */
const FORMAT_PATTERN = [0x6d, 0xb6];

export function* copySectors(session: Session): Task<void> {
  const source = new SectorPlace(session);
  const destination = new SectorPlace(session, openForWriting);
  let count = 0;
  yield* inTurn(
    () => source.askDrive("Source drive "),
    () => source.askTrack(),
    () => source.askSector(),
    () => destination.askDrive("Destination drive "),
    () => destination.askTrack(),
    () => destination.askSector(),
    function* () {
      const most = Math.min(source.sectorsLeft, destination.sectorsLeft);
      count = yield* askNumber(session, "How many sectors", 1, most);
    },
  );
  yield* destination.confirm(`Write over ${counted(count, "sector")}`);
  // All are read before any is written, so the two runs may overlap.
  yield* destination.write(yield* source.read(count));
  yield* session.console.printLine("Completed.");
}

export function* formatTrack(session: Session): Task<void> {
  const place = new SectorPlace(session, openForWriting);
  yield* inTurn(
    () => place.askDrive(),
    () => place.askTrack(),
  );
  if (place.track === place.disk.geometry.directoryCylinder) {
    throw new CommandError("That track holds the directory. FORMAT makes a new one.");
  }
  yield* place.confirm(`Wipe track ${place.track}`);
  const bytes = new Uint8Array(place.sectorsOnTrack * DOS_SECTOR_SIZE);
  yield* place.write(bytes.map((_, index) => FORMAT_PATTERN[index % FORMAT_PATTERN.length] ?? 0));
  yield* session.console.printLine("Completed.");
}

/** Undefined if they can be read. */
function* faultOf(place: SectorPlace, sector: number, count: number): Task<string | undefined> {
  try {
    yield* place.disk.readSectors(place.track, sector, count);
    return undefined;
  } catch (error) {
    return linesOfFailure(error).join(" ");
  }
}

function* verifyTrack({ console }: Session, place: SectorPlace): Task<number> {
  const isSuspect = yield* faultOf(place, 0, place.sectorsOnTrack);
  let faults = 0;
  for (const sector of numbersFrom(0, isSuspect ? place.sectorsOnTrack : 0)) {
    const fault = yield* faultOf(place, sector, 1);
    if (fault) {
      faults++;
      yield* console.printLine(`Track ${place.track}, sector ${sector}: ${fault}`);
    }
  }
  return faults;
}

export function* verify(session: Session): Task<void> {
  const place = new SectorPlace(session);
  let count = 0;
  yield* inTurn(
    () => place.askDrive(),
    () => place.askTrack("First track"),
    function* () {
      const most = place.disk.geometry.cylinders - place.track;
      count = yield* askNumber(session, "How many tracks", 1, most);
    },
  );
  yield* place.disk.refresh();
  let faults = 0;
  for (const track of numbersFrom(place.track, count)) {
    yield* heedBreak(session);
    place.track = track;
    faults += yield* verifyTrack(session, place);
  }
  yield* session.console.printLine(
    `${counted(count, "track")} read, with ${counted(faults, "bad sector")}.`,
  );
}

export function* fixDirectory(session: Session): Task<void> {
  const place = new SectorPlace(session);
  yield* place.askDrive();
  const { problems, notes } = checkDirectory(yield* place.disk.refresh());
  const advice = problems.length > 0 ? ["Copy what can be read of those, and kill them."] : [];
  const verdict = notes.length === 0 ? ["The GAT and the HIT agree with the files."] : notes;
  yield* printPages(session, [...problems, ...advice, ...verdict]);
  if (notes.length > 0) {
    yield* place.confirm("Mend the directory");
    yield* (yield* openForWriting(session, place.drive)).fixDirectory();
    yield* session.console.printLine("Completed.");
  }
}
