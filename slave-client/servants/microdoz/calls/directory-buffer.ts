// DLOOK and DWRITE (MicroDoZ manual §3.4.3, §3.4.4): a program is lent one sector of a directory.
import {
  BLANK,
  entryLayout,
  findFreeSlot,
  freeAddress,
} from "#disk-store/formats/microdoz/directory";
import { mergeEdits } from "#disk-store/formats/microdoz/merge";
import { matchEntries } from "#disk-store/formats/microdoz/names";
import { sectorOf } from "#disk-store/formats/volume";
import { SECTOR_SIZE, type DiskTableEntry } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import { Arguments } from "../commands/arguments.ts";
import { invalid } from "../errors.ts";
import type { FileName } from "../files.ts";
import { DIRECTORY_BUFFER, MAX_COMMAND_LENGTH } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";
import { textAt } from "../text.ts";
import { fileNameAt } from "./call.ts";

const ENTRIES_PER_SECTOR = SECTOR_SIZE / entryLayout.size;

/** A name that starts with a space asks for an empty entry, and comes back as "". */
export function nameToLookFor(machine: Machine, address: number): FileName {
  const text = textAt(machine.memory, address, MAX_COMMAND_LENGTH);
  return /^[^ ,]/.test(text)
    ? fileNameAt(machine, address)
    : { name: "", drive: new Arguments(text).driveSuffix() };
}

export interface Look {
  readonly drive: number;
  readonly assignment: DiskTableEntry | undefined;
  /** The drive's size. */
  readonly sectors: number;
  readonly freeAddress: number;
  /** The whole directory as the program knows it. */
  directory: Uint8Array;
  /** Which of its sectors is in the buffer. */
  lentSector?: number;
  /** Where the file's entry is in memory; undefined if there is no such file. */
  entryAddress?: number;
}

export class DirectoryBuffer {
  /** The drive, while the last thing done was to look for a name that is not there. */
  driveOfMiss: number | undefined;

  readonly #doz: MicroDoz;
  #look: Look | undefined;

  constructor(doz: MicroDoz) {
    this.#doz = doz;
  }

  get lastLook(): Look {
    if (!this.#look) {
      throw invalid("DWRITE needs a DLOOK first");
    }
    return this.#look;
  }

  *look(name: string, drive: number): Task<Look> {
    const { files, executive } = this.#doz;
    this.#look = undefined;
    this.driveOfMiss = undefined;
    const directory = yield* files.directory(drive);
    const { sectors, directorySectors } = yield* files.open(drive);
    this.#look = {
      drive,
      assignment: executive.drives.entry(drive),
      sectors,
      freeAddress: freeAddress(directory, directorySectors),
      directory,
    };
    const [entry] = matchEntries(directory, name, files.attribute);
    if (entry) {
      this.#look.entryAddress = this.#lend(entry.slot);
    } else {
      this.driveOfMiss = drive;
    }
    return this.#look;
  }

  /** The address of an empty entry in the directory last looked in; undefined if it is full. */
  lendFreeSlot(): number | undefined {
    this.driveOfMiss = undefined;
    const slot = findFreeSlot(this.lastLook.directory);
    if (slot === undefined) {
      return undefined;
    }
    const address = this.#lend(slot);
    // A deleted file's type and GO address must not pass to the new one.
    this.#doz.machine.memory.fill(address, entryLayout.size, BLANK);
    return address;
  }

  *write(): Task<void> {
    const { files, machine, executive } = this.#doz;
    const look = this.lastLook;
    const now = executive.drives.entry(look.drive);
    if (now?.drive !== look.assignment?.drive || now?.offset !== look.assignment?.offset) {
      throw invalid(`Drive ${look.drive} has been assigned anew since the DLOOK`);
    }
    const edited = Uint8Array.from(look.directory);
    if (look.lentSector !== undefined) {
      sectorOf(edited, look.lentSector).set(machine.memory.read(DIRECTORY_BUFFER, SECTOR_SIZE));
    }
    yield* files.change(look.drive, (current) => mergeEdits(look.directory, edited, current));
    look.directory = edited;
  }

  carry(state: Carrier): void {
    state.fields(this, "driveOfMiss");
    this.#look = state.value("look", this.#look);
  }

  #lend(slot: number): number {
    const look = this.lastLook;
    look.lentSector = Math.floor(slot / ENTRIES_PER_SECTOR);
    this.#doz.machine.memory.write(DIRECTORY_BUFFER, sectorOf(look.directory, look.lentSector));
    return DIRECTORY_BUFFER + (slot % ENTRIES_PER_SECTOR) * entryLayout.size;
  }
}
