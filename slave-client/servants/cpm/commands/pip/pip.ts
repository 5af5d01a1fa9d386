// PIP: one command from its tail, or else any number at its own prompt.
import { At } from "#disk-store/formats/cpm/entry";
import type { Task } from "#task";
import { ASK, Call } from "../../bdos/calls.ts";
import { NEW_LINE } from "../../characters.ts";
import { Fcb } from "../../files/fcb.ts";
import type { Program } from "../../program.ts";
import { parseCommand, PipError, type Item, type PipCommand } from "./command.ts";
import { openDestination, type Destination } from "./destinations.ts";
import { Filter, hasTextOptions } from "./filter.ts";
import { inUserArea } from "./routes.ts";
import { openSource } from "./sources.ts";

/** PRN: is LST: with these. */
const LISTING_OPTIONS = [
  ["N", 0],
  ["P", 0],
  ["T", 8],
] as const;

/** Whether Control-Z ends the source. One file copied to another is copied whole. */
function isText({ destination, sources }: PipCommand, source: Item): boolean {
  if (source.device) {
    return source.device !== "EOF:";
  }
  if (source.options.letters.has("O") || source.fcb.fileName.endsWith(".COM")) {
    return false;
  }
  return destination.device !== undefined || sources.length > 1 || hasTextOptions(source);
}

function forListing(source: Item): Item {
  const letters = new Map([...LISTING_OPTIONS, ...source.options.letters]);
  return { ...source, options: { ...source.options, letters } };
}

function* send(program: Program, item: Item, filter: Filter, destination: Destination): Task<void> {
  function* deliver(characters: string): Task<void> {
    yield* destination.write(characters);
    if (item.options.letters.has("E")) {
      yield* program.print(characters);
    }
  }

  const source = yield* openSource(program, item);
  while (!filter.isDone) {
    const characters = yield* source();
    if (characters === undefined) {
      break;
    }
    yield* deliver(filter.convert(characters));
  }
  yield* deliver(filter.finish());
}

function* join(program: Program, command: PipCommand): Task<void> {
  const { destination: target, sources } = command;
  const overrides = [target, ...sources].some((item) => item.options.letters.has("W"));
  const destination = yield* openDestination(program, target, overrides);
  if (!destination) {
    return;
  }
  try {
    for (const source of sources) {
      const item = target.device === "PRN:" ? forListing(source) : source;
      yield* send(program, item, new Filter(item, isText(command, source)), destination);
    }
    yield* destination.finish(isText(command, sources.at(-1) ?? target));
  } catch (error) {
    if (error instanceof PipError) {
      yield* destination.discard();
    }
    throw error;
  }
}

function named(item: Item, fileName: string): Item {
  return { ...item, fcb: Fcb.named(item.fcb.drive, fileName) };
}

function* placeOf(program: Program, item: Item): Task<string> {
  const user = item.options.letters.get("G") ?? (yield* program.call(Call.userNumber, ASK));
  return `${yield* program.driveOf(item.fcb)}:${user}`;
}

/** d:=name, with or without wildcards. */
function* copyToDrive(program: Program, destination: Item, source: Item): Task<void> {
  if ((yield* placeOf(program, destination)) === (yield* placeOf(program, source))) {
    throw new PipError("INVALID FORMAT", source.text);
  }
  let names = [source.fcb.fileName];
  if (source.fcb.isAmbiguous) {
    names = (yield* inUserArea(program, source, program.search(source.fcb)))
      .filter((entry) => source.options.letters.has("R") || !entry.hasAttribute(At.system))
      .map((entry) => entry.fileName);
    if (names.length === 0) {
      throw new PipError("NOT FOUND", source.text);
    }
    yield* program.printLine("COPYING -");
  }
  for (const name of names) {
    if (source.fcb.isAmbiguous) {
      yield* program.printLine(name);
    }
    yield* join(program, { destination: named(destination, name), sources: [named(source, name)] });
  }
}

function* perform(program: Program, { destination, sources }: PipCommand): Task<void> {
  const isNameless = (item: Item): boolean => !item.device && item.fcb.fileName === "";
  const [first, ...others] = sources;
  if (isNameless(destination) && others.length === 0 && !first.device && !isNameless(first)) {
    return yield* copyToDrive(program, destination, first);
  }
  if (isNameless(destination) || destination.fcb.isAmbiguous) {
    throw new PipError("INVALID FORMAT", destination.text);
  }
  // name=d: takes the file of the same name.
  const source = isNameless(first) ? named(first, destination.fcb.fileName) : first;
  yield* join(program, { destination, sources: [source, ...others] });
}

function* runLine(program: Program, line: string): Task<void> {
  const ioByte = yield* program.call(Call.getIoByte);
  try {
    yield* perform(program, parseCommand(line));
  } catch (error) {
    if (!(error instanceof PipError)) {
      throw error;
    }
    yield* program.printLine(error.message);
  }
  yield* program.call(Call.setIoByte, ioByte);
}

export function* pip(program: Program, tail: string): Task<void> {
  if (tail !== "") {
    yield* runLine(program, tail);
    program.warmBoot();
  }
  for (;;) {
    yield* program.print("*");
    const line = yield* program.readLineAsTyped();
    yield* program.print("\n");
    if (line.trim() === "") {
      program.warmBoot();
    }
    yield* runLine(program, line);
    yield* program.print(NEW_LINE);
  }
}
