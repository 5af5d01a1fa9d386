// FORMATD and MAPHD (MDZ/OS manual §1.3.1), over Command 19.
import { RefusedError } from "#disk-store/formats/errors";
import { contains, SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import {
  HARD_DRIVES,
  hardDriveUpkeep,
  UpkeepCode,
  UpkeepOperation,
  type ValuesOf,
} from "#protocol";
import type { Task } from "#task";
import { invalid } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";
import { count } from "../text.ts";
import { askFor, givenArguments } from "./dialogue.ts";
import { checkOperator } from "./safeguards.ts";

type Upkeep = ValuesOf<typeof hardDriveUpkeep>;

const REFUSALS = new Map<number, string>([
  [UpkeepCode.noDrive, "is not in this system"],
  [UpkeepCode.notOperator, "needs an operator"],
  [UpkeepCode.inUse, "is locked, or has a segment that a slave has assigned"],
  [UpkeepCode.holdsSystem, "holds SYSTEM, and is never formatted"],
  [UpkeepCode.diskError, "is unchanged: the SEGMENT file is damaged, or could not be written"],
]);

function refusal(drive: number, code: number): RefusedError {
  return new RefusedError(
    "forbidden",
    `Hard drive ${drive} ${REFUSALS.get(code) ?? `gave error ${code}`}`,
  );
}

function* request({ machine }: MicroDoz, values: Partial<Upkeep>): Task<Upkeep> {
  const { command } = yield* machine.link.exchange(hardDriveUpkeep.create(values));
  const answer = hardDriveUpkeep.read(command);
  if (answer.code !== UpkeepCode.ok) {
    throw refusal(answer.drive, answer.code);
  }
  return answer;
}

function* chooseDrive(doz: MicroDoz, verb: string): Task<Upkeep> {
  checkOperator(doz, `${verb} a hard drive`);
  const args = givenArguments(doz);
  const drive = yield* askFor(doz, args, `HARD DRIVE TO ${verb}, 5 TO 8`, (text) =>
    text.decimal("hard drive", Math.min(...HARD_DRIVES), Math.max(...HARD_DRIVES)),
  );
  args.end();
  return yield* request(doz, { operation: UpkeepOperation.report, drive });
}

export function* formatHardDrive(doz: MicroDoz): Task<void> {
  const { drive } = yield* chooseDrive(doz, "FORMAT");
  if (drive === SYSTEM_SEGMENT.drive) {
    throw refusal(drive, UpkeepCode.holdsSystem);
  }
  const segments = (yield* doz.executive.drives.segments()).filter(
    (segment) => segment.drive === drive,
  );
  const names = segments.map((segment) => ` ${segment.name}`).join("");
  yield* doz.console.printLine(
    `HARD DRIVE ${drive} HOLDS ${count(segments.length, "SEGMENT")}${names && ":"}${names}`,
  );
  yield* doz.confirm("ERASE EVERYTHING ON IT");
  yield* request(doz, { operation: UpkeepOperation.format, drive });
  yield* doz.console.printLine(`HARD DRIVE ${drive} IS EMPTY`);
}

/** The master maps sectors itself as it writes them, so this reads them all and changes nothing. */
export function* mapHardDrive(doz: MicroDoz): Task<void> {
  const { console } = doz;
  const { drive, sets, sparesUsed, sparesLeft } = yield* chooseDrive(doz, "CHECK");
  const segments = yield* doz.executive.drives.segments();
  let damaged = 0;
  for (let set = 0; set < sets; set++) {
    if (yield* console.isInterrupted()) {
      throw invalid(`Stopped at set ${set} of ${sets}`);
    }
    const { damagedSectors, firstDamaged } = yield* request(doz, {
      operation: UpkeepOperation.check,
      drive,
      set,
    });
    if (damagedSectors > 0) {
      const holder = segments.find((segment) =>
        contains(segment, { drive, offset: firstDamaged, sectors: 1 }),
      );
      const place = holder
        ? `${holder.name} AT DISK ADDRESS ${firstDamaged - holder.offset}`
        : "FREE SPACE";
      yield* console.printLine(
        `SET ${set}: ${count(damagedSectors, "BAD SECTOR")}, THE FIRST IN ${place}`,
      );
      damaged += damagedSectors;
    }
  }
  yield* console.printLine(`${sets} SETS READ, ${count(damaged, "BAD SECTOR")}`);
  yield* console.printLine(`${count(sparesUsed, "SPARE")} IN USE, ${sparesLeft} LEFT`);
}
