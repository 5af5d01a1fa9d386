// Call 36: the file name at HL becomes the first 12 bytes of an FCB at DE.
import { At, NAME_LENGTH, TYPE_LENGTH } from "#disk-store/formats/cpm/entry";
import { textOf } from "#protocol";
import { driveOfLetter, Fcb, fieldOf, upperCase } from "../cpm/index.ts";
import { TpmCall, type CallTables } from "./calls.ts";

const Found = { nothing: 0x01, onlyDrive: 0x02, noType: 0x04, allFiles: 0x40, ambiguous: 0x80 };

/** A console line is no longer. */
const MAX_TEXT_LENGTH = 255;
const WORD = "[^\\x00- \\x7f-\\xff.[\\]=:;<>,]*";
const FILE_NAME = new RegExp(`^[ \\t]*(?:([A-P]):)?(${WORD})(?:\\.(${WORD}))?`);

export interface ParsedName {
  readonly fcb: Fcb;
  readonly code: number;
  /** How many characters it took. */
  readonly length: number;
}

export function parseName(text: string): ParsedName {
  const [whole = "", letter, name = "", type = ""] = FILE_NAME.exec(upperCase(text)) ?? [];
  const drive = letter === undefined ? 0 : driveOfLetter(letter) + 1;
  if (name === "") {
    const code = drive === 0 ? Found.nothing : Found.onlyDrive;
    return { fcb: Fcb.named(drive, ""), code, length: whole.replace(/\..*/, "").length };
  }
  const fcb = Fcb.named(drive, `${fieldOf(name, NAME_LENGTH)}.${fieldOf(type, TYPE_LENGTH)}`);
  const code =
    (type === "" ? Found.noType : 0) |
    (fcb.isAmbiguous ? Found.ambiguous : 0) |
    (/^\?+$/.test(fcb.paddedName) ? Found.allFiles : 0);
  return { fcb, code, length: whole.length };
}

export const parsingCalls: CallTables = {
  tpmMode: {
    *[TpmCall.parseName](result, { machine: { memory, registers } }) {
      const start = registers.hl;
      const { fcb, code, length } = parseName(textOf(memory.read(start, MAX_TEXT_LENGTH)));
      memory.write(result, fcb.bytes.subarray(0, At.extent));
      return { hl: code, bc: start + length };
    },
  },
};
