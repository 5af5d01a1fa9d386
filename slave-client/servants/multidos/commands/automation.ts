// AUTO, BUILD and DO: commands for later.
import { Level } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import { filespecOf, readArguments } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";

const DO_EXTENSION = "IDO";
/** A DO file is held whole while it runs. This is room for any BASIC program to be typed in. */
const MAX_DO_FILE_BYTES = 128 * 1024;

export interface AutoCommand {
  readonly lines: readonly string[];
  /** ENTER does not stop it. */
  readonly isInvincible: boolean;
  readonly isShown: boolean;
}

export function autoCommandOf(stored: string): AutoCommand {
  const [marks = ""] = /^[!#]*/.exec(stored) ?? [];
  // A disk from elsewhere may have anything there.
  const isText = /^[ -~\n]*$/.test(stored);
  const lines = isText ? stored.slice(marks.length).split("\n") : [];
  return {
    lines: lines.filter((line) => line.trim() !== ""),
    isInvincible: marks.includes("!"),
    isShown: !marks.includes("#"),
  };
}

export function* auto(session: Session, tail: string): Task<void> {
  const { disk, directory } = yield* session.drives.open(0);
  if (tail !== "?" && tail !== "%") {
    return yield* disk.setLabel({ auto: tail });
  }
  const { label } = directory;
  const line = autoCommandOf(label.auto).lines.join(",");
  if (line === "") {
    yield* session.console.printLine("There is no AUTO command.");
  } else if (tail === "?") {
    yield* session.console.printLine(label.auto);
  } else if (/\bAUTO *%/i.test(line)) {
    throw new CommandError("The AUTO command would run itself.");
  } else {
    yield* session.console.printLine(line);
    yield* session.execute(line);
  }
}

/** Each line is saved as it is entered, and the old file stays until the first is. */
export function* build(session: Session, tail: string): Task<void> {
  const { words, parameters } = readArguments(tail, 1, ["A"]);
  const spec = filespecOf(session, words[0], DO_EXTENSION);
  const file = yield* session.files.create(spec);
  // A file that cannot be written is refused before anything is typed.
  yield* file.write(0, new Uint8Array(0));
  let text = parameters.isOn("A") ? textOf(yield* file.read(0, file.size)) : "";
  for (;;) {
    const line = yield* session.console.ask("Build input\r");
    if (line === undefined) {
      return;
    }
    text += `${line}\r`;
    yield* session.files.write({ ...spec, drive: file.drive }, bytesOf(text));
  }
}

export function* doFile(session: Session, tail: string): Task<void> {
  const spec = filespecOf(session, readArguments(tail, 1).words[0], DO_EXTENSION);
  const { disk, entry } = yield* session.files.require(spec, Level.exec);
  const file = disk.openEntry(entry);
  if (file.size > MAX_DO_FILE_BYTES) {
    throw new CommandError(`A DO file has ${MAX_DO_FILE_BYTES} bytes at most.`);
  }
  session.doFiles.start(textOf(yield* file.read()));
}
