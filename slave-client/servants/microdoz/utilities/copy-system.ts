// COPYSYS and COPYSYS1 (MDZ/OS manual §1.3.1): put a backup's files on SYSTEM or SYSTEM1.
import { matchEntries } from "#disk-store/formats/microdoz/names";
import { SEGMENT_FILE_NAME } from "#disk-store/formats/segment-file";
import { LOGICAL_DRIVES } from "#protocol";
import { invalid } from "../errors.ts";
import type { BuiltInProgram } from "../microdoz.ts";
import { count } from "../text.ts";
import { copyFiles, listedFiles } from "./copy-file.ts";
import { askDrive, describeDrive, givenArguments } from "./dialogue.ts";
import { checkOperator } from "./safeguards.ts";

export function copySystem(segmentName: string, listName: string): BuiltInProgram {
  return function* (doz) {
    const { drives } = doz.executive;
    checkOperator(doz, `write to ${segmentName}`);
    const to = LOGICAL_DRIVES.find((drive) => drives.status(drive)?.segmentName === segmentName);
    if (to === undefined) {
      throw invalid(`${segmentName} is not assigned`);
    }
    const args = givenArguments(doz);
    const from = yield* askDrive(doz, args, "DRIVE TO COPY FROM");
    args.end();
    if (drives.status(from)?.segmentName === segmentName) {
      throw invalid(`Drive ${from} is ${segmentName} itself`);
    }

    const hasOwnList = matchEntries(yield* doz.files.directory(from), listName, 0).length > 0;
    const listed = yield* listedFiles(doz, { name: listName, drive: hasOwnList ? from : to }, from);
    // An old record of the segments would lose every segment made since.
    const entries = listed.entries.filter((entry) => entry.name !== SEGMENT_FILE_NAME);
    if (entries.length === 0) {
      throw invalid(`Drive ${from} has none of the files that ${listName} lists`);
    }
    const source = yield* describeDrive(doz, from);
    yield* doz.confirm(`REPLACE ${count(entries.length, "FILE")} OF ${segmentName} FROM ${source}`);
    yield* copyFiles(doz, { entries, from, to, replaces: true });
  };
}
