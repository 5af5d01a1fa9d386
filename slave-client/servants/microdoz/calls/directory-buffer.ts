// DLOOK and DWRITE (MicroDoZ manual §3.4.3, §3.4.4): a program is lent one sector of a directory.
import { takeFreeSlot } from "../../../../disk-store/formats/microdoz/changes.ts";
import {
  BLANK,
  entryLayout,
  freeAddress,
} from "../../../../disk-store/formats/microdoz/directory.ts";
import { mergeEdits } from "../../../../disk-store/formats/microdoz/merge.ts";
import { matchEntries } from "../../../../disk-store/formats/microdoz/names.ts";
import type { Task } from "../../../../disk-store/formats/task.ts";
import { sectorOf } from "../../../../disk-store/formats/volume.ts";
import { SECTOR_SIZE, type DiskTableEntry } from "../../../../protocol/index.ts";
import { invalid } from "../errors.ts";
import { DIRECTORY_BUFFER } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";

const ENTRIES_PER_SECTOR = SECTOR_SIZE / entryLayout.size;

interface Look {
  readonly drive: number;
  readonly assignment: DiskTableEntry | undefined;
  /** The whole directory as the program knows it. */
  directory: Uint8Array;
  /** Which of its sectors is in the buffer. */
  sector?: number;
}

export interface LookResult {
  /** Where the entry is in memory; undefined if there is no such file. */
  readonly entryAddress: number | undefined;
  readonly freeAddress: number;
  readonly sectors: number;
}

export class DirectoryBuffer {
  readonly #doz: MicroDoz;
  #look: Look | undefined;

  constructor(doz: MicroDoz) {
    this.#doz = doz;
  }

  get drive(): number | undefined {
    return this.#look?.drive;
  }

  /** An empty name finds nothing. */
  *look(name: string, drive: number): Task<LookResult> {
    const { files, executive } = this.#doz;
    this.#look = undefined;
    const directory = yield* files.directory(drive);
    const { sectors, directorySectors } = yield* files.open(drive);
    this.#look = { drive, directory, assignment: executive.drives.entry(drive) };
    const [entry] = matchEntries(directory, name, files.attribute);
    return {
      entryAddress: entry && this.#lend(entry.slot),
      freeAddress: freeAddress(directory, directorySectors),
      sectors,
    };
  }

  /** The address of an empty entry in the directory that was last looked in. */
  lendFreeSlot(): number {
    const address = this.#lend(takeFreeSlot(this.#lastLook().directory));
    // A deleted file's type and GO address must not pass to the new one.
    this.#doz.machine.memory.fill(address, entryLayout.size, BLANK);
    return address;
  }

  *write(): Task<void> {
    const { files, machine, executive } = this.#doz;
    const look = this.#lastLook();
    const now = executive.drives.entry(look.drive);
    const isSameSegment =
      now?.drive === look.assignment?.drive && now?.offset === look.assignment?.offset;
    if (look.sector === undefined || !isSameSegment) {
      throw invalid("DWRITE needs a DLOOK first");
    }
    const edited = Uint8Array.from(look.directory);
    sectorOf(edited, look.sector).set(machine.memory.read(DIRECTORY_BUFFER, SECTOR_SIZE));
    yield* files.change(look.drive, (current) => mergeEdits(look.directory, edited, current));
    look.directory = edited;
  }

  #lastLook(): Look {
    if (!this.#look) {
      throw invalid("No directory has been looked in");
    }
    return this.#look;
  }

  #lend(slot: number): number {
    const look = this.#lastLook();
    look.sector = Math.floor(slot / ENTRIES_PER_SECTOR);
    this.#doz.machine.memory.write(DIRECTORY_BUFFER, sectorOf(look.directory, look.sector));
    return DIRECTORY_BUFFER + (slot % ENTRIES_PER_SECTOR) * entryLayout.size;
  }
}
