// Deleting, copying, resizing and checking on MicroDoZ segments.
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import { MemoryVolume } from "../memory-volume.ts";
import type { FileName, Findings, Upkeep } from "../segment-format.ts";
import { kilobytes, type Volume } from "../volume.ts";
import { changeDirectory } from "./changes.ts";
import {
  BLANK,
  findEntry,
  freeAddress,
  listEntries,
  shareSectors,
  withEntry,
  withoutEntry,
  type Entry,
} from "./directory.ts";
import { describe, sectorsOfEntry, writeWholeFile } from "./files.ts";

function* requireEntry(volume: Volume, { name }: FileName): Task<Entry> {
  const entry = findEntry((yield* volume.readDirectory()).bytes, name);
  if (!entry) {
    throw new RefusedError("missing", `There is no file ${name}.`);
  }
  return entry;
}

/** North Star disks have entries that are only a title, or that stand for the directory. */
export function isLabel(entry: Entry, directorySectors: number): boolean {
  return entry.sectors === 0 || entry.address < directorySectors;
}

function* check(volume: Volume): Task<Findings> {
  const entries = listEntries((yield* volume.readDirectory()).bytes);
  const files = entries.filter((entry) => !isLabel(entry, volume.directorySectors));
  const problems = files
    .filter((entry) => entry.address + entry.sectors > volume.sectors)
    .map((entry) => `${entry.name} runs past the end of the segment.`);
  // CR can give one place two names on purpose.
  const notes = files.flatMap((entry, index) => {
    const other = files.slice(0, index).find((earlier) => shareSectors(earlier, entry));
    return other ? [`${entry.name} shares sectors with ${other.name}.`] : [];
  });
  return { problems, notes };
}

/** Every file keeps its address, which programs may know; so the directory keeps its size. */
function* resized(volume: Volume, sectors: number, directorySectors?: number): Task<MemoryVolume> {
  if ((directorySectors ?? volume.directorySectors) !== volume.directorySectors) {
    throw new RefusedError("invalid", "A MicroDoZ directory cannot change its size.");
  }
  const end = freeAddress((yield* volume.readDirectory()).bytes, volume.directorySectors);
  if (sectors < Math.min(end, volume.sectors)) {
    throw new RefusedError("no-room", `The files need ${kilobytes(end)}.`);
  }
  const copy = MemoryVolume.initialised(sectors, volume.directorySectors, BLANK);
  yield* copy.write(0, yield* volume.read(0, Math.min(sectors, volume.sectors)));
  return copy;
}

export const microdozUpkeep: Upkeep = {
  check,
  resized,

  *addressOf(volume, name) {
    return (yield* requireEntry(volume, name)).address;
  },

  *deleteFile(volume, name) {
    const entry = yield* requireEntry(volume, name);
    if (entry.readOnly || entry.system) {
      throw new RefusedError("forbidden", `${entry.name} is a read-only or system file.`);
    }
    yield* changeDirectory(volume, (directory) => withoutEntry(directory, entry));
    return sectorsOfEntry(entry);
  },

  *copyFile(from, to, name, busySectors) {
    const source = yield* requireEntry(from, name);
    const old = findEntry((yield* to.readDirectory()).bytes, source.name);
    const data = yield* from.read(source.address, source.sectors);
    const { slot, address } = yield* writeWholeFile(to, { ...source, data }, busySectors);
    yield* changeDirectory(to, (directory) => withEntry(directory, { ...source, slot, address }));
    const freedSectors = old && old.address !== address ? sectorsOfEntry(old) : [];
    return { file: describe(source), replaced: old !== undefined, freedSectors, warnings: [] };
  },
};
