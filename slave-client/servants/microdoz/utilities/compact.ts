// COMPACT [drive] (MDZ/OS manual §1.3.4).
import { compact } from "#disk-store/formats/microdoz/compaction";
import { freeAddress } from "#disk-store/formats/microdoz/directory";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import { isSegmentFile } from "../commands/entries.ts";
import type { MicroDoz } from "../microdoz.ts";
import { count } from "../text.ts";
import { askDrive, givenArguments } from "./dialogue.ts";
import { withSoleUse } from "./safeguards.ts";

function* freeBlocks({ files }: MicroDoz, drive: number): Task<number> {
  const { sectors, directorySectors } = yield* files.open(drive);
  const free = sectors - freeAddress(yield* files.directory(drive), directorySectors);
  return (Math.max(0, free) * SECTOR_SIZE) / BLOCK_SIZE;
}

export function* compactDrive(doz: MicroDoz): Task<void> {
  const args = givenArguments(doz);
  const drive = yield* askDrive(doz, args, "DRIVE TO COMPACT");
  args.end();
  yield* withSoleUse(doz, drive, function* () {
    const before = yield* freeBlocks(doz, drive);
    yield* compact(yield* doz.files.open(drive), {
      // The master may rewrite that file at any moment.
      isFixed: (entry) => isSegmentFile(doz, drive, entry.name),
      *mayMoveInPlace({ name }) {
        yield* doz.console.printLine(`THERE IS NO ROOM FOR A SAFE COPY OF ${name}.`);
        return yield* doz.agrees("A RESET WHILE IT MOVES WOULD DAMAGE IT. MOVE IT");
      },
    });
    const after = yield* freeBlocks(doz, drive);
    yield* doz.console.printLine(`${count(after - before, "BLOCK")} RECOVERED, ${after} FREE`);
  });
}
