// A utility takes its arguments from its command, and asks for those that are not there.
import type { Task } from "#task";
import { Arguments } from "../commands/arguments.ts";
import type { MicroDoz } from "../microdoz.ts";

export function givenArguments({ commandBuffer }: MicroDoz): Arguments {
  return new Arguments(commandBuffer.arguments);
}

/** Reads the next argument, or else the answer to the question. An empty answer is `usual`. */
export function* askFor<Value>(
  doz: MicroDoz,
  args: Arguments,
  question: string,
  read: (args: Arguments) => Value,
  usual = "",
): Task<Value> {
  if (!args.isAtEnd) {
    return read(args);
  }
  const hint = usual === "" ? "" : ` (RETURN FOR ${usual})`;
  const answer = new Arguments((yield* doz.ask(`${question}${hint}? `)) || usual);
  const value = read(answer);
  answer.end();
  return value;
}

export function askDrive(doz: MicroDoz, args: Arguments, question: string): Task<number> {
  return askFor(doz, args, question, (text) => text.drive());
}

/** The segment's name and drive, as a question shows it. */
export function* describeDrive({ executive, files }: MicroDoz, drive: number): Task<string> {
  yield* files.open(drive);
  return `${(yield* executive.drives.refresh(drive)).segmentName} (DRIVE ${drive})`;
}
