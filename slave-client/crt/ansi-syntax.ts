// The shapes of ANSI sequences (ECMA-48), which even a model that obeys none must not show.
import { control, type Sequence, type Wanted } from "./model.ts";
import type { CommandTable } from "./terminal.ts";

/** Room for sixteen parameters and more. A longer sequence is read to its end and dropped. */
const MAX_PARAMETER_LENGTH = 80;

/** A stray ESC ] in a binary file must not hide all that follows it. */
const MAX_STRING_LENGTH = 4096;

const FIRST_FINAL_CHARACTER = "@";
const FIRST_NON_INTERMEDIATE = "0";
const PARAMETERS = /^([?>]?)([\d;]*)$/;

export interface ControlSequence {
  /** The private marker, if any, and the final character: "H", "?h". */
  name: string;
  /** An omitted parameter is 0. */
  parameters: number[];
}

/** Reads what follows ESC [. Gives undefined for a form that none of the models has. */
export function* readControlSequence(): Generator<Wanted, ControlSequence | undefined, string> {
  let text = "";
  let character = yield "parameter";
  while (character < FIRST_FINAL_CHARACTER) {
    if (text.length <= MAX_PARAMETER_LENGTH) {
      text += character;
    }
    character = yield "parameter";
  }
  const [, marker, numbers] = PARAMETERS.exec(text) ?? [];
  if (numbers === undefined || text.length > MAX_PARAMETER_LENGTH) {
    return undefined;
  }
  return { name: `${marker}${character}`, parameters: numbers.split(";").map(Number) };
}

function* skipControlSequence(): Sequence {
  yield* readControlSequence();
}

/** Any control code ends a string, the ESC of the proper terminator among them. */
function* skipString(): Sequence {
  for (let length = 0; length < MAX_STRING_LENGTH; length++) {
    const character = yield "any";
    if (character === control("G")) {
      return;
    }
    if (character < " " && character !== "\0") {
      return character;
    }
  }
}

function* skipToFinalCharacter(): Sequence {
  let character = yield "printable";
  while (character < FIRST_NON_INTERMEDIATE) {
    character = yield "printable";
  }
}

/** For every model: the long sequences that programs for later terminals send. */
export const SKIPPED_ESCAPES: CommandTable = {
  "[": skipControlSequence,
  "]": skipString,
  P: skipString,
  X: skipString,
  "^": skipString,
  _: skipString,
};

/** For ANSI models, where these characters never end a sequence. */
export const SKIPPED_INTERMEDIATES: CommandTable = Object.fromEntries(
  [..." !\"#$%&'()*+,-./"].map((intermediate) => [intermediate, skipToFinalCharacter]),
);
