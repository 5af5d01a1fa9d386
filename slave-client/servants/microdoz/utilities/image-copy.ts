// ICOPY from to: an image of one drive on another, so that every file keeps its disk address.
import { RefusedError } from "#disk-store/formats/errors";
import { freeAddress } from "#disk-store/formats/microdoz/directory";
import { SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import type { Task } from "#task";
import { invalid } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";
import { count } from "../text.ts";
import { askDrive, describeDrive, givenArguments } from "./dialogue.ts";
import { checkOperator, withSoleUse } from "./safeguards.ts";

const SECTORS_AT_ONCE = 64;

function* checkAlike(doz: MicroDoz, from: number, to: number): Task<void> {
  const { drives } = doz.executive;
  const source = yield* drives.refresh(from);
  const target = yield* drives.refresh(to);
  if (target.segmentName === SYSTEM_SEGMENT.name) {
    throw new RefusedError("forbidden", "SYSTEM holds the record of every segment: use COPYSYS");
  }
  if (source.segmentName === target.segmentName) {
    throw invalid("A drive cannot be copied onto itself");
  }
  if (source.kind !== target.kind || source.directorySectors !== target.directorySectors) {
    throw invalid(`The two directories differ in size or kind: use COPYFILE *,${from} ${to}`);
  }
  if (source.kind !== "microdoz" && source.sectors !== target.sectors) {
    throw invalid("The two drives differ in size");
  }
}

function* copyImage(doz: MicroDoz, from: number, to: number): Task<void> {
  const source = yield* doz.files.open(from);
  const target = yield* doz.files.open(to);
  const directory = yield* source.read(0, source.directorySectors);
  const hasFiles = doz.executive.drives.status(from)?.kind === "microdoz";
  const end = Math.min(
    source.sectors,
    hasFiles ? freeAddress(directory, source.directorySectors) : Infinity,
  );
  if (end > target.sectors) {
    throw new RefusedError(
      "no-room",
      `The copy needs ${end} sectors, and drive ${to} has ${target.sectors}`,
    );
  }
  // The directory comes last, so that a copy that is cut short is plainly empty.
  yield* target.initialise();
  for (let address = source.directorySectors; address < end; address += SECTORS_AT_ONCE) {
    yield* target.write(
      address,
      yield* source.read(address, Math.min(SECTORS_AT_ONCE, end - address)),
    );
  }
  yield* target.write(0, directory);
  yield* doz.console.printLine(`${count(end, "SECTOR")} COPIED`);
}

export function* imageCopy(doz: MicroDoz): Task<void> {
  const { drives } = doz.executive;
  const args = givenArguments(doz);
  const from = yield* askDrive(doz, args, "DRIVE TO COPY FROM");
  const to = yield* askDrive(doz, args, "DRIVE TO COPY TO");
  args.end();
  const source = yield* describeDrive(doz, from);
  const target = yield* describeDrive(doz, to);
  yield* checkAlike(doz, from, to);
  const segments = yield* drives.segments();
  const segment = segments.find(({ name }) => name === drives.status(to)?.segmentName);
  if (segment && segment.access !== "private") {
    checkOperator(doz, `erase ${segment.name}, which is shared`);
  }
  yield* doz.confirm(`ERASE ${target} AND COPY ${source} ONTO IT`);
  yield* withSoleUse(doz, to, () => copyImage(doz, from, to));
}
