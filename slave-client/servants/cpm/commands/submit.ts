// SUBMIT file parameters: runs the lines of file.SUB. XSUB, as one of them, lets the rest answer
// programs as well as the prompt.
import { textOf } from "#protocol";
import type { Task } from "#task";
import { Call } from "../bdos/calls.ts";
import { MAX_BATCH_LINES, type Batch } from "../ccp/batch.ts";
import { CommandLine } from "../ccp/command-line.ts";
import { END_OF_FILE, upperCase } from "../characters.ts";
import type { Fcb } from "../files/fcb.ts";
import type { Program } from "../program.ts";

/** A record less its length and the two marks that CP/M's own SUBMIT puts after the line. */
const MAX_SUBMITTED_LENGTH = 125;
const CONTROL_BITS = 0x1f;

function* readText(program: Program, fcb: Fcb): Task<string> {
  let text = "";
  for (let record = yield* program.read(fcb); record; record = yield* program.read(fcb)) {
    text += textOf(record);
  }
  return text.split(END_OF_FILE, 1).join("");
}

/** $1 to $9 are parameters, $0 is the file's name, $$ is a dollar and ^Z is Control-Z. */
function expand(line: string, words: readonly string[]): string {
  return upperCase(line).replace(/\$[\d$]|\^[A-Z]/g, ([mark, character = ""]) => {
    if (mark === "^") {
      return String.fromCharCode(character.charCodeAt(0) & CONTROL_BITS);
    }
    return character === "$" ? "$" : (words[Number(character)] ?? "");
  });
}

export function* submit(program: Program, batch: Batch, tail: string): Task<void> {
  const fcb = new CommandLine(tail).takeName();
  fcb.fileName = `${fcb.fileName.split(".", 1).join("")}.SUB`;
  if (!(yield* program.succeeds(Call.open, fcb))) {
    return yield* program.print("No 'SUB' File Present");
  }
  const words = tail.split(/\s+/);
  const lines = (yield* readText(program, fcb))
    .split(/\r\n?|\n/)
    .map((line) => expand(line, words));
  const tooLong = lines.findIndex((line) => line.length > MAX_SUBMITTED_LENGTH);
  if (tooLong >= 0) {
    return yield* program.print(`Error On Line ${tooLong + 1} Command Too Long`);
  }
  if (!(yield* batch.submit(lines.filter((line) => line.trim() !== "")))) {
    yield* batch.abandon();
    return yield* program.print(`Command Buffer Overflow: over ${MAX_BATCH_LINES} lines`);
  }
  program.warmBoot();
}

export function* xsub(program: Program, batch: Batch): Task<void> {
  if (batch.feedsPrograms) {
    yield* program.print("Xsub Already Present");
  }
  batch.feedsPrograms = true;
}
