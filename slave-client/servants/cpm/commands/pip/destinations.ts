// What PIP writes to: files and devices.
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { Call } from "../../bdos/calls.ts";
import { END_OF_FILE, upperCase } from "../../characters.ts";
import { Fcb } from "../../files/fcb.ts";
import { NewFile } from "../../new-file.ts";
import type { Program } from "../../program.ts";
import { PipError, type Item } from "./command.ts";
import { inUserArea, routeTo } from "./routes.ts";

const OUTPUT_CALLS = new Map<string, number>([
  ["CON:", Call.consoleOutput],
  ["PUN:", Call.punchOutput],
  ["LST:", Call.listOutput],
]);

export interface Destination {
  write(characters: string): Task<void>;
  /** Text gets its end mark. */
  finish(isText: boolean): Task<void>;
  /** The copy has failed. */
  discard(): Task<void>;
}

function* openDevice(program: Program, item: Item, device: string): Task<Destination> {
  const logical = yield* routeTo(program, device === "PRN:" ? "LST:" : device, [
    ...OUTPUT_CALLS.keys(),
  ]);
  const call = OUTPUT_CALLS.get(logical ?? "");
  if (call === undefined) {
    throw new PipError("CANNOT WRITE", item.text);
  }
  return {
    *write(characters) {
      for (const code of bytesOf(characters)) {
        yield* program.call(call, code);
      }
      // Keys that are being copied come one at a time, and are not meant to stop anything.
      if (characters.length > 1 && (yield* program.isInterrupted())) {
        throw new PipError("ABORTED", item.text);
      }
    },
    *finish() {},
    *discard() {},
  };
}

function* mayReplaceProtected(program: Program): Task<boolean> {
  yield* program.printLine("DESTINATION IS R/O, DELETE (Y/N)?");
  const answer = upperCase(String.fromCharCode(yield* program.call(Call.consoleInput)));
  if (answer !== "Y") {
    yield* program.printLine("**NOT DELETED**");
  }
  return answer === "Y";
}

function* openFile(
  program: Program,
  item: Item,
  overrides: boolean,
): Task<Destination | undefined> {
  const file = new NewFile(program, item.fcb);
  const there = <Result>(task: Task<Result>): Task<Result> => inUserArea(program, item, task);
  const isProtected = yield* there(file.isProtected());
  if (isProtected && !overrides && !(yield* mayReplaceProtected(program))) {
    return undefined;
  }
  if (!(yield* there(file.begin()))) {
    throw new PipError("NO DIRECTORY SPACE", item.text);
  }
  let pending = "";

  function* write(characters: string): Task<void> {
    for (pending += characters; pending.length >= RECORD_SIZE;) {
      if (!(yield* there(file.write(bytesOf(pending.slice(0, RECORD_SIZE)))))) {
        throw new PipError("DISK WRITE ERROR", item.text);
      }
      pending = pending.slice(RECORD_SIZE);
    }
  }

  function* finish(isText: boolean): Task<void> {
    if (isText || pending !== "") {
      yield* write(END_OF_FILE.repeat(RECORD_SIZE - pending.length));
    }
    if (isProtected) {
      yield* there(program.file(Call.setAttributes, Fcb.named(item.fcb.drive, item.fcb.fileName)));
    }
    if (!(yield* there(file.finish()))) {
      throw new PipError("CANNOT CLOSE DESTINATION FILE", item.text);
    }
  }

  return { write, finish, discard: () => there(file.discard()) };
}

/** Undefined if the user keeps a read-only file. `overrides` replaces one without asking. */
export function openDestination(
  program: Program,
  item: Item,
  overrides: boolean,
): Task<Destination | undefined> {
  return item.device ? openDevice(program, item, item.device) : openFile(program, item, overrides);
}
