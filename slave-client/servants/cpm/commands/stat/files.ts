// STAT with a file name: sizes and attributes.
import { blocksOf, filesOf, type CpmFile } from "#disk-store/formats/cpm/directory";
import { At } from "#disk-store/formats/cpm/entry";
import type { Geometry } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import { Call } from "../../bdos/calls.ts";
import { driveLabel } from "../../characters.ts";
import { Fcb, WILDCARD } from "../../files/fcb.ts";
import type { Program } from "../../program.ts";
import { geometryOfDrive, kilobytesIn, showRemaining } from "./drive-reports.ts";

const INDICATORS = new Map<string, readonly [position: number, isOn: boolean]>([
  ["R/O", [At.readOnly, true]],
  ["R/W", [At.readOnly, false]],
  ["SYS", [At.system, true]],
  ["DIR", [At.system, false]],
]);

function* findFiles(program: Program, fcb: Fcb): Task<CpmFile[]> {
  fcb.bytes[At.extent] = WILDCARD;
  fcb.bytes[At.module] = WILDCARD;
  const files = filesOf(yield* program.search(fcb));
  return files.sort((one, other) =>
    one.entries[0].paddedName < other.entries[0].paddedName ? -1 : 1,
  );
}

function describe(file: CpmFile, geometry: Geometry, drive: number): string {
  const [first] = file.entries;
  const records = file.entries.reduce(
    (sum, entry) => sum + entry.endRecord - entry.firstRecord(geometry),
    0,
  );
  return [
    String(records).padStart(5),
    `${kilobytesIn(geometry, blocksOf(geometry, file.entries).length)}k`.padStart(6),
    String(file.entries.length).padStart(4),
    first.hasAttribute(At.readOnly) ? "R/O" : "R/W",
    driveLabel(drive) + (first.hasAttribute(At.system) ? `(${file.name})` : file.name),
  ].join(" ");
}

function* list(program: Program, files: CpmFile[], drive: number, withSize: boolean): Task<void> {
  const geometry = yield* geometryOfDrive(program, drive);
  yield* program.printLine(`${withSize ? " Size " : ""} Recs  Bytes  Ext Acc`);
  for (const file of files) {
    const size = withSize ? `${String(file.records).padStart(5)} ` : "";
    yield* program.printLine(size + describe(file, geometry, drive));
  }
  yield* showRemaining(program, drive);
}

/** `indicator` is what follows the dollar sign, if anything does. */
export function* statFiles(program: Program, pattern: Fcb, indicator: string): Task<void> {
  const attribute = INDICATORS.get(indicator);
  if (!attribute && indicator !== "" && indicator !== "S") {
    return yield* program.printLine("Invalid File Indicator");
  }
  const files = yield* findFiles(program, pattern);
  if (files.length === 0) {
    return yield* program.printLine("File Not Found");
  }
  if (!attribute) {
    return yield* list(program, files, yield* program.driveOf(pattern), indicator === "S");
  }
  for (const { name, entries } of files) {
    const fcb = Fcb.of(pattern.drive, entries[0]);
    fcb.setAttribute(...attribute);
    yield* program.file(Call.setAttributes, fcb);
    yield* program.printLine(`${name} set to ${indicator}`);
  }
}
