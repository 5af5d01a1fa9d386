// What PIP reads from: files and devices.
import { At } from "#disk-store/formats/cpm/entry";
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { textOf } from "#protocol";
import type { Task } from "#task";
import { Call } from "../../bdos/calls.ts";
import { END_OF_FILE } from "../../characters.ts";
import { Fcb } from "../../files/fcb.ts";
import type { Program } from "../../program.ts";
import { PipError, type Item } from "./command.ts";
import { inUserArea, routeTo } from "./routes.ts";

/** A paper tape's leader. */
const LEADER = "\0".repeat(40);

/** Gives the next characters, one a byte; undefined at the end. */
export type Source = () => Task<string | undefined>;

function constant(text: string): Source {
  const parts = [text];
  return function* () {
    return parts.pop();
  };
}

function* openDevice(program: Program, item: Item, device: string): Task<Source> {
  if (device === "NUL:" || device === "EOF:") {
    return constant(device === "NUL:" ? LEADER : END_OF_FILE);
  }
  const logical = yield* routeTo(program, device, ["CON:", "RDR:"]);
  if (logical === undefined) {
    throw new PipError("CANNOT READ", item.text);
  }
  const call = logical === "CON:" ? Call.consoleInput : Call.readerInput;
  return function* () {
    return String.fromCharCode(yield* program.call(call));
  };
}

function* openFile(program: Program, item: Item): Task<Source> {
  const fcb = new Fcb(item.fcb.bytes.slice());
  const isThere = yield* inUserArea(program, item, program.succeeds(Call.open, fcb));
  if (!isThere || (fcb.hasAttribute(At.system) && !item.options.letters.has("R"))) {
    throw new PipError("NO FILE", item.text);
  }
  yield* inUserArea(program, item, program.file(Call.fileSize, fcb));
  const size = fcb.randomRecord;
  let next = 0;
  let hasHoles = false;

  // Sequential reads are the faster, but stop at the first hole that random writes have left.
  function* readRecord(): Task<Uint8Array> {
    const record = hasHoles ? undefined : yield* program.read(fcb);
    hasHoles = record === undefined;
    fcb.randomRecord = next++;
    return record ?? (yield* program.read(fcb, Call.readRandom)) ?? new Uint8Array(RECORD_SIZE);
  }

  return function* () {
    return next < size ? textOf(yield* inUserArea(program, item, readRecord())) : undefined;
  };
}

export function openSource(program: Program, item: Item): Task<Source> {
  return item.device ? openDevice(program, item, item.device) : openFile(program, item);
}
