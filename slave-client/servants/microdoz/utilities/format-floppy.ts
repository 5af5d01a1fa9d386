// FORMATFD [floppy [size [system]]], over Command 13 (MDZ/OS manual §4.14).
import { RefusedError } from "#disk-store/formats/errors";
import { FLOPPY_DRIVES, FORMAT_FIRST_CALL, FormatCode, formatFloppy } from "#protocol";
import type { Task } from "#task";
import type { Arguments } from "../commands/arguments.ts";
import { invalid } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";
import { askFor, givenArguments } from "./dialogue.ts";

/** Bytes a sector, and Command 13's letter for that. */
const SIZE_CODES = new Map([
  ["128", "A"],
  ["256", "B"],
  ["512", "C"],
]);

const FILLS = new Map([
  ["MICRODOZ", 0x20],
  ["CPM", 0xe5],
]);

const REFUSALS = new Map<number, string>([
  [
    FormatCode.driveLocked,
    "It is locked, or others use it or have files on it: that needs an operator",
  ],
  [FormatCode.writeProtected, "It is write protected"],
  [FormatCode.inUse, "Another slave is formatting a floppy"],
]);

function choice<Value>(
  what: string,
  choices: ReadonlyMap<string, Value>,
): (args: Arguments) => Value {
  return (args) => {
    const value = choices.get(args.word(what).toUpperCase().replace("/", ""));
    if (value === undefined) {
      throw invalid(`The ${what} must be ${[...choices.keys()].join(" or ")}`);
    }
    return value;
  };
}

export function* formatFloppyDisk(doz: MicroDoz): Task<void> {
  const { link } = doz.machine;
  const args = givenArguments(doz);
  const floppy = yield* askFor(doz, args, "FLOPPY TO FORMAT, 1 TO 4", (text) =>
    text.decimal("floppy", 1, FLOPPY_DRIVES.length),
  );
  const letter = yield* askFor(
    doz,
    args,
    "BYTES A SECTOR: 128, 256 OR 512",
    choice("size", SIZE_CODES),
    "512",
  );
  const fill = yield* askFor(doz, args, "FOR MICRODOZ OR CPM", choice("system", FILLS), "MICRODOZ");
  args.end();
  yield* doz.confirm(`ERASE EVERYTHING ON FLOPPY${floppy}`);

  let command = formatFloppy.create({
    sizeCode: letter.charCodeAt(0),
    unit: floppy - 1,
    fill,
    track: FORMAT_FIRST_CALL,
    tracksLeft: FORMAT_FIRST_CALL,
  });
  while (formatFloppy.read(command).tracksLeft > 0) {
    ({ command } = yield* link.exchange(command));
    const { code } = formatFloppy.read(command);
    if (code !== FormatCode.ok) {
      const reason = REFUSALS.get(code) ?? `The master answered with error ${code}`;
      throw new RefusedError("forbidden", `FLOPPY${floppy} was not formatted. ${reason}`);
    }
  }
  // Storing the table again brings this slave's view of the floppy up to date.
  yield* doz.executive.drives.assign();
  yield* doz.console.printLine(
    `FLOPPY${floppy} IS READY. ASSIGN 3=FLOPPY${floppy} PUTS IT ON DRIVE 3`,
  );
}
