// DUMP file: sixteen bytes a line, in hexadecimal.
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import { Call } from "../bdos/calls.ts";
import { CommandLine } from "../ccp/command-line.ts";
import { NEW_LINE } from "../characters.ts";
import type { Program } from "../program.ts";

const BYTES_PER_LINE = 16;

export function* dump(program: Program, tail: string): Task<void> {
  const fcb = new CommandLine(tail).takeName();
  if (!(yield* program.succeeds(Call.open, fcb))) {
    return yield* program.print("NO INPUT FILE PRESENT ON DISK");
  }
  let offset = 0;
  for (let record = yield* program.read(fcb); record; record = yield* program.read(fcb)) {
    for (let start = 0; start < record.length; start += BYTES_PER_LINE) {
      const bytes = [...record.subarray(start, start + BYTES_PER_LINE)];
      yield* program.printLine([hex(offset, 4), ...bytes.map((code) => hex(code, 2))].join(" "));
      offset += BYTES_PER_LINE;
    }
    if (yield* program.isInterrupted()) {
      break;
    }
  }
  yield* program.print(NEW_LINE);
}
