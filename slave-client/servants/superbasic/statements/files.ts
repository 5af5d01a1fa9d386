// Opening and closing data files, and the records of random ones.
import type { Task } from "#task";
import { fail } from "../errors.ts";
import { evaluate, evaluateNext } from "../expressions/evaluate.ts";
import { RandomFile } from "../files/random.ts";
import { SECTOR_SIZE } from "../files/sequential.ts";
import type { Runtime, Statement, Statements } from "../runtime.ts";
import { Char } from "../text-cursor.ts";
import { asAddress, asByte, asInteger, asIntegerIn, asString } from "../values.ts";
import { takeStringDescriptor } from "./assignments.ts";

export function noCassette(): never {
  return fail("driveNotAvailable", "This machine has no cassette recorder");
}

/** PRINT#-1 and INPUT#-1 mean the cassette. */
export function* takeBufferNumber(runtime: Runtime): Task<number> {
  runtime.text.accept(Char.hash);
  const number = asInteger(yield* evaluate(runtime));
  return number < 0 ? noCassette() : number;
}

function* open(runtime: Runtime): Task<void> {
  const { text, buffers } = runtime;
  const mode = asString(yield* evaluate(runtime));
  text.expect(Char.comma);
  const number = yield* takeBufferNumber(runtime);
  const filespec = asString(yield* evaluateNext(runtime));
  const recordLength = text.isAtStatementEnd
    ? undefined
    : asIntegerIn(yield* evaluateNext(runtime), 0, SECTOR_SIZE) || SECTOR_SIZE;
  yield* buffers.open(mode.charAt(0).toUpperCase(), number, filespec, recordLength);
}

function* close(runtime: Runtime): Task<void> {
  const { text, buffers } = runtime;
  if (text.isAtStatementEnd) {
    return yield* buffers.closeAll();
  }
  do {
    yield* buffers.close(yield* takeBufferNumber(runtime));
  } while (text.accept(Char.comma));
}

function* field(runtime: Runtime): Task<void> {
  const { text, buffers, strings } = runtime;
  const file = buffers.getAs(yield* takeBufferNumber(runtime), RandomFile);
  let offset = 0;
  while (text.accept(Char.comma)) {
    const length = asByte(yield* evaluate(runtime));
    if (!text.acceptLetter("A") || !text.acceptLetter("S")) {
      fail("syntax");
    }
    const descriptor = yield* takeStringDescriptor(runtime);
    if (offset + length > file.recordLength) {
      fail("fieldOverflow");
    }
    strings.point(descriptor, length, file.buffer + offset);
    offset += length;
  }
}

function transfer(direction: "get" | "put"): Statement {
  return function* (runtime) {
    const file = runtime.buffers.getAs(yield* takeBufferNumber(runtime), RandomFile);
    const hasRecord = !runtime.text.isAtStatementEnd;
    yield* file[direction](hasRecord ? asAddress(yield* evaluateNext(runtime)) : file.location + 1);
  };
}

function* kill(runtime: Runtime): Task<void> {
  const filespec = asString(yield* evaluate(runtime));
  yield* runtime.isDirect ? runtime.buffers.closeAll() : runtime.buffers.checkNotOpen(filespec);
  yield* runtime.host.files.kill(filespec);
}

export const fileStatements: Statements = {
  OPEN: open,
  CLOSE: close,
  FIELD: field,
  GET: transfer("get"),
  PUT: transfer("put"),
  KILL: kill,
  CLOAD: noCassette,
  CSAVE: noCassette,
};
