// File names in a command line, read as the CCP reads them.
import { NAME_LENGTH, TYPE_LENGTH } from "#disk-store/formats/cpm/entry";
import { driveOfLetter } from "../characters.ts";
import { Fcb } from "../files/fcb.ts";

/** A name ends at a space, a control character or one of = . : ; < >. */
const FILE_NAME = /^\s*(?:([^\x00- ]):)?([^\x00- =.:;<>]*)(?:\.([^\x00- =.:;<>]*))?/;

/** What does not fit is dropped, and a star stands for the rest of the field. */
export function fieldOf(text: string, length: number): string {
  return text.replace(/\*.*/, "?".repeat(length)).slice(0, length);
}

export class CommandLine {
  /** What has not been read yet. */
  rest: string;
  /** The word that the last name began in: what an error shows. */
  word = "";

  constructor(text: string) {
    this.rest = text;
  }

  /** The name is blank if none comes next. */
  takeName(): Fcb {
    const [whole = "", letter, name = "", type = ""] = FILE_NAME.exec(this.rest) ?? [];
    [this.word = ""] = this.rest.trimStart().split(/\s/);
    this.rest = this.rest.slice(whole.length);
    const drive = letter === undefined ? 0 : driveOfLetter(letter) + 1;
    return Fcb.named(drive, `${fieldOf(name, NAME_LENGTH)}.${fieldOf(type, TYPE_LENGTH)}`);
  }

  /** Passes over the character if it comes next. */
  take(character: string): boolean {
    const rest = this.rest.trimStart();
    if (rest.startsWith(character)) {
      this.rest = rest.slice(character.length);
    }
    return rest.startsWith(character);
  }
}

/** The CCP answers with the word and a question mark. */
export class BadCommand extends Error {
  constructor(line: CommandLine) {
    super(`${line.word}?`);
  }
}
