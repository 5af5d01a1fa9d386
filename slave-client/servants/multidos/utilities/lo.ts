// LO: the load offsetter.
import {
  decodeProgram,
  DOS_SECTOR_SIZE,
  dosSectorsFor,
  encodeProgram,
  type Program,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { hexWord } from "../../../hex.ts";
import { askFor, hexOf, oneOf, printPages, showTitle } from "../dialogue.ts";
import { filespecOf } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";
import { counted } from "./disk-questions.ts";
import { openForWriting } from "./open-disks.ts";
import { areasOf, endOf, imageOf, shifted, withAppendage } from "./relocation.ts";
import { SectorPlace } from "./zap/places.ts";

const EXTENSION = "CMD";

class StartedOver extends Error {}

function ask<Value>(
  session: Session,
  prompt: string,
  read: (answer: string) => Value | undefined,
): Task<Value> {
  return askFor(session, prompt, (answer) => {
    if (answer === "*") {
      throw new StartedOver();
    }
    return read(answer);
  });
}

/** Whether the answer is the first of the two letters, which is also the default. */
function* askEither(session: Session, question: string, letters: string): Task<boolean> {
  const prompt = `${question} (${[...letters].join("/")})? `;
  return letters.startsWith(yield* ask(session, prompt, oneOf(letters)));
}

function askAddress(session: Session, prompt: string, usual: number): Task<number> {
  return ask(session, prompt, (answer) => (answer === "" ? usual : hexOf(answer)));
}

function showLoads(session: Session, { blocks, entry }: Program): Task<void> {
  const areas = areasOf(blocks).map(
    (area) => `${hexWord(area.address)} - ${hexWord(endOf(area) - 1)}`,
  );
  return printPages(session, ["Program loads:", ...areas, `Entry point = ${hexWord(entry)}`]);
}

/** Gives what shifts a program, with an appendage or without. */
function* askShift(session: Session): Task<typeof shifted> {
  if (!(yield* askEither(session, "Offset appendage", "YN"))) {
    return shifted;
  }
  const disables = yield* askEither(session, "Disabled or enabled interrupts", "DE");
  return (program, distance) => withAppendage(program, distance, !disables);
}

function* saveInFile(session: Session, data: Uint8Array): Task<void> {
  const word = yield* ask(session, "Destination filespec? ", (answer) => answer || undefined);
  yield* session.files.write(filespecOf(session, word, EXTENSION), data);
}

function* saveOnSectors(session: Session, data: Uint8Array): Task<void> {
  const place = new SectorPlace(session, openForWriting);
  yield* place.askDrive();
  yield* place.askTrack();
  yield* place.askSector();
  const count = dosSectorsFor(data.length);
  if (count > place.sectorsLeft) {
    throw new CommandError(`It needs ${counted(count, "sector")}, and the disk ends before that.`);
  }
  yield* place.confirm(`Write over ${counted(count, "sector")}`);
  const sectors = new Uint8Array(count * DOS_SECTOR_SIZE);
  sectors.set(data);
  yield* place.write(sectors);
}

function* offsetRelative(session: Session, program: Program): Task<void> {
  const { address } = imageOf(program.blocks);
  yield* showLoads(session, program);
  const shift = yield* askShift(session);
  const base = yield* askAddress(session, "New base address in HEX? ", address);
  yield* saveInFile(session, encodeProgram(shift(program, base - address)));
}

/** The program as one block. */
function* offsetFixed(session: Session, program: Program): Task<void> {
  const image = imageOf(program.blocks);
  const base = yield* askAddress(session, "Load base starting address HEX? ", image.address);
  yield* showLoads(session, program);
  if (!(yield* askEither(session, "Load marks or direct dump", "LD"))) {
    const isToFile = yield* askEither(session, "File or disk sectors", "FD");
    return yield* (isToFile ? saveInFile : saveOnSectors)(session, image.data);
  }
  const shift = yield* askShift(session);
  const { blocks, entry } = shift({ ...program, blocks: [image] }, base - image.address);
  const wanted = yield* askAddress(session, "Entry point HEX? ", entry);
  yield* saveInFile(session, encodeProgram({ blocks, entry: wanted }));
}

function* offset(session: Session, given: string): Task<void> {
  const word = given || (yield* ask(session, "Source Filespec? ", (answer) => answer || undefined));
  const program = decodeProgram(yield* session.files.read(filespecOf(session, word, EXTENSION)));
  if (program.blocks.length === 0) {
    throw new CommandError(`${word} loads nothing.`);
  }
  const isRelative = yield* askEither(session, "Relative or fixed offset", "RF");
  yield* (isRelative ? offsetRelative : offsetFixed)(session, program);
}

export function* lo(session: Session, tail: string): Task<void> {
  for (let given = tail; ; given = "") {
    yield* showTitle(session, "load offsetter");
    try {
      yield* offset(session, given);
      return yield* session.console.printLine("Completed.");
    } catch (error) {
      if (!(error instanceof StartedOver)) {
        throw error;
      }
    }
  }
}
