// The outline of a MicroDoZ directory. A file is one stretch of sectors, and is known by its slot.
import {
  BLANK,
  findEntry,
  isFree,
  listEntries,
  readEntry,
  slotBytes,
  slotsOf,
  withEntry,
  type Entry,
} from "#disk-store/formats/microdoz/directory";
import { describe } from "#disk-store/formats/microdoz/files";
import { isLabel } from "#disk-store/formats/microdoz/upkeep";
import type { FileName } from "#disk-store/formats/segment-format";
import { sameBytes } from "#disk-store/formats/volume";
import { SECTOR_SIZE } from "#protocol";
import type { Effect, FileChange, Outline, OutlinedFile } from "./outline.ts";

function entryIn(directory: Uint8Array, slot: number): Entry | undefined {
  return isFree(directory, slot) ? undefined : readEntry(directory, slot);
}

/** Undefined if it only gets other attributes, or is moved as COMPACT moves it. */
function effectOn(entry: Entry, later: Entry | undefined): Effect | undefined {
  if (!later || later.name !== entry.name) {
    return later?.address === entry.address ? "renamed" : "erased";
  }
  // SAVE enters a program's new length before it writes the program.
  const hasNewLength = later.type === entry.type && later.detail !== entry.detail;
  return hasNewLength || later.sectors !== entry.sectors ? "rewritten" : undefined;
}

export class MicrodozOutline implements Outline {
  readonly bytes: Uint8Array;
  readonly #segmentSectors: number;
  #entries: Entry[] | undefined;

  constructor(segmentSectors: number, bytes: Uint8Array) {
    this.bytes = bytes;
    this.#segmentSectors = segmentSectors;
  }

  fileAt(sector: number): OutlinedFile | undefined {
    this.#entries ??= listEntries(this.bytes).filter((entry) => this.#isFile(entry));
    const entry = this.#entries.find(
      ({ address, sectors }) => sector >= address && sector < address + sectors,
    );
    return entry && this.#outline(entry);
  }

  fileNamed({ name }: FileName): OutlinedFile | undefined {
    const entry = findEntry(this.bytes, name);
    return entry && this.#outline(entry);
  }

  changeTo(directory: Uint8Array): { later: Outline; changes: FileChange[] } {
    const slots = slotsOf(directory).filter(
      (slot) => !sameBytes(slotBytes(directory, slot), slotBytes(this.bytes, slot)),
    );
    const changes = slots.flatMap((slot): FileChange[] => {
      const entry = entryIn(this.bytes, slot);
      const later = entryIn(directory, slot);
      const effect = entry && effectOn(entry, later);
      if (entry) {
        return effect ? [{ file: this.#outline(entry), effect }] : [];
      }
      return later ? [{ file: this.#outline(later), effect: "made" }] : [];
    });
    return { later: new MicrodozOutline(this.#segmentSectors, directory), changes };
  }

  #isFile(entry: Entry): boolean {
    const isInside = entry.address + entry.sectors <= this.#segmentSectors;
    return isInside && !isLabel(entry, this.bytes.length / SECTOR_SIZE);
  }

  #outline(entry: Entry): OutlinedFile {
    const { slot, address, sectors } = entry;
    // The entry stands alone, since another with its name may have another attribute field.
    const alone = (): Uint8Array =>
      withEntry(new Uint8Array(SECTOR_SIZE).fill(BLANK), { ...entry, slot: 0 });
    return {
      key: String(slot),
      firstSector: address,
      sectors,
      place: () =>
        this.#isFile(entry)
          ? {
              info: describe(entry),
              directory: new Map([[0, alone()]]),
              stretches: [[address, sectors]],
            }
          : undefined,
    };
  }
}
