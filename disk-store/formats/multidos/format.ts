// MULTIDOS segments as the master sees them: host files in and out, and upkeep.
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import type { MemoryVolume } from "../memory-volume.ts";
import type {
  FileInfo,
  FileName,
  Findings,
  Imported,
  ImportOptions,
  SegmentFormat,
} from "../segment-format.ts";
import type { Volume } from "../volume.ts";
import { checkDirectory } from "./check.ts";
import type { FileEntry } from "./directory.ts";
import { Disk } from "./disk.ts";
import { mapMultidosFiles } from "./file-map.ts";
import { SEGMENT_DIRECTORY_SECTORS, volumeSectorsOf } from "./geometry.ts";
import { fromTrs80Text, hostNameOf, multidosNameFor, toTrs80Text } from "./host-files.ts";
import { spellDate, type FileDate } from "./record.ts";
import {
  asMaster,
  BLANK,
  contentsOf,
  describe,
  ordinaryFiles,
  readWhole,
  requireFile,
  segmentWith,
  storeWhole,
} from "./whole-files.ts";

const KILOBYTE = 1024;

function dateOf(time: Date): FileDate {
  return { year: time.getFullYear(), month: time.getMonth() + 1, day: time.getDate() };
}

function requireUnprotected(file: FileEntry): void {
  if (describe(file).readOnly) {
    throw new RefusedError("forbidden", `${file.name} is a read-only file.`);
  }
}

function* list(volume: Volume): Task<FileInfo[]> {
  return ordinaryFiles(yield* new Disk(volume).directory()).map(describe);
}

function* exportFile(volume: Volume, name: string): Task<Uint8Array> {
  const disk = new Disk(volume);
  return (yield* readWhole(disk, requireFile(yield* disk.directory(), name))).data;
}

function* importFile(
  volume: Volume,
  hostName: string,
  hostData: Uint8Array,
  { replace, binary, busySectors, now }: ImportOptions,
): Task<Imported> {
  const disk = new Disk(volume);
  const name = multidosNameFor(hostName);
  const { data, warnings } = binary
    ? { data: hostData, warnings: [] }
    : toTrs80Text(name, hostData);
  const old = (yield* disk.directory()).find(name);
  if (old && !replace) {
    throw new RefusedError("exists", `${name} exists already.`);
  }
  if (old) {
    requireUnprotected(old);
  }
  const attributes = { date: now && dateOf(now) };
  return { ...(yield* storeWhole(disk, { name, attributes, data }, busySectors)), warnings };
}

function* deleteFile(volume: Volume, { name }: FileName): Task<number[]> {
  const disk = new Disk(volume);
  const file = requireFile(yield* disk.directory(), name);
  requireUnprotected(file);
  yield* disk.kill(file.name);
  return volumeSectorsOf(disk.geometry, file.granules);
}

function* copyFile(
  from: Volume,
  to: Volume,
  { name }: FileName,
  busySectors?: ReadonlySet<number>,
): Task<Imported> {
  const source = new Disk(from);
  const file = yield* readWhole(source, requireFile(yield* source.directory(), name));
  return yield* storeWhole(new Disk(to), file, busySectors);
}

function* resized(
  volume: Volume,
  sectors: number,
  directorySectors = SEGMENT_DIRECTORY_SECTORS,
): Task<MemoryVolume> {
  return yield* segmentWith(yield* contentsOf(volume), sectors, directorySectors);
}

function* check(volume: Volume): Task<Findings> {
  return checkDirectory(yield* new Disk(volume).directory());
}

export const multidosFormat: SegmentFormat = {
  minimumSectors: (64 * KILOBYTE) / SECTOR_SIZE,
  maximumSectors: 0xffff,
  blank: BLANK,
  upkeep: {
    deleteFile: (...request) => asMaster(deleteFile(...request)),
    copyFile: (...request) => asMaster(copyFile(...request)),
    resized: (...request) => asMaster(resized(...request)),
    check: (volume) => asMaster(check(volume)),
  },
  directorySectorsFor: () => SEGMENT_DIRECTORY_SECTORS,
  mapFiles: mapMultidosFiles,
  label: (volume, name, now) =>
    asMaster(new Disk(volume).format({ name, date: spellDate(dateOf(now)) })),
  nameFor: multidosNameFor,
  hostNameFor: (file) => hostNameOf(file.name),
  fromHost: (hostName, data) => toTrs80Text(multidosNameFor(hostName), data),
  hostTextOf: fromTrs80Text,
  list: (volume) => asMaster(list(volume)),
  exportFile: (volume, name) => asMaster(exportFile(volume, name)),
  importFile: (...request) => asMaster(importFile(...request)),
};
