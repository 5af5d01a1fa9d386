// Whole programs between host text files and program files.
import { textOf } from "#protocol";
import { RefusedError } from "../errors.ts";
import { END_OF_TEXT, toPeriodText, type Converted } from "../text.ts";
import { detokenise, tokenise } from "./line-text.ts";
import { decodeProgram, encodeProgram, MAX_TEXT_LENGTH, type ProgramLine } from "./program-file.ts";
import { MAX_LINE_NUMBER } from "./tokens.ts";

/** Several times the text of the longest program that a file can hold. */
const MAX_SOURCE_BYTES = 1024 * 1024;

/** Undefined if the line has no number. The number and the length are not checked. */
export function parseNumberedLine(typed: string): ProgramLine | undefined {
  const [, digits, text = ""] = /^\s*(\d+)([^]*)$/.exec(typed) ?? [];
  return digits === undefined
    ? undefined
    : { number: Number(digits), text: text.trim() === "" ? "" : tokenise(text) };
}

export function listLine(line: ProgramLine): string {
  return `${line.number}${detokenise(line.text)}`;
}

function checkedLine(typed: string, place: string): ProgramLine {
  const refuse = (reason: string): RefusedError =>
    new RefusedError("invalid", `${place} ${reason}.`);
  const line = parseNumberedLine(typed);
  if (/[\0\x80-\xff]/.test(typed)) {
    throw refuse("is neither text nor part of a whole baZic program file");
  }
  if (!line) {
    throw refuse("does not start with a line number");
  }
  if (line.number > MAX_LINE_NUMBER) {
    throw refuse(`has a number above ${MAX_LINE_NUMBER}`);
  }
  if (line.text.length > MAX_TEXT_LENGTH) {
    throw refuse(`takes ${line.text.length} bytes, and a line can hold ${MAX_TEXT_LENGTH}`);
  }
  return line;
}

/** As if the lines were typed, with a warning wherever that sorts, replaces or deletes one. */
function tokeniseText(name: string, text: string): Converted {
  const lines = new Map<number, ProgramLine>();
  const warnings: string[] = [];
  let previous = -1;
  for (const [index, typed] of text.split(/\r\n?|\n/).entries()) {
    if (typed.trim() === "") {
      continue;
    }
    const place = `${name}: line ${index + 1} of the file`;
    const line = checkedLine(typed, place);
    if (lines.has(line.number)) {
      warnings.push(`${place} replaces an earlier line ${line.number}.`);
    } else if (line.number < previous) {
      warnings.push(`${place} is out of order, as ${line.number} after ${previous}.`);
    }
    lines.set(line.number, line);
    previous = line.number;
  }
  const kept = [...lines.values()].filter((line) => line.text !== "");
  kept.sort((first, second) => first.number - second.number);
  return { data: encodeProgram(kept), warnings };
}

/** Tokenises a host text file. A program file comes back as it is. A bad line is a refusal. */
export function toProgramFile(name: string, data: Uint8Array): Converted {
  if (decodeProgram(data)) {
    return { data, warnings: [] };
  }
  if (data.length > MAX_SOURCE_BYTES) {
    throw new RefusedError("invalid", `${name} is too long for a baZic program.`);
  }
  const period = toPeriodText(name, data, { lineEnd: "\n", endMark: false });
  const [text = ""] = textOf(period.data).split(String.fromCharCode(END_OF_TEXT));
  const program = tokeniseText(name, text);
  return { data: program.data, warnings: [...period.warnings, ...program.warnings] };
}

/** A program file's listing, with LF line ends. Undefined if it is not a whole program. */
export function toProgramText(data: Uint8Array): string | undefined {
  return decodeProgram(data)
    ?.map((line) => `${listLine(line)}\n`)
    .join("");
}
