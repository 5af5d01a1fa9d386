// CP/M segments as the master sees them: host files in and out.
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import type { FileInfo, Imported, ImportOptions, SegmentFormat } from "../segment-format.ts";
import { toHostText, toPeriodText, type Converted } from "../text.ts";
import type { Volume } from "../volume.ts";
import { entriesOf, filesOf } from "./directory.ts";
import { MAX_FILE_RECORDS, MAX_USER, UNUSED } from "./entry.ts";
import { mapCpmFiles } from "./file-map.ts";
import { describe, findFile, newFile, readFile, requireFile, storeFile } from "./files.ts";
import { directorySectorsFor, geometryOf, RECORD_SIZE } from "./geometry.ts";
import { mbasicListingOf } from "./mbasic-listing.ts";
import { cpmNameFor, hostNameOf } from "./names.ts";
import { cpmUpkeep } from "./upkeep.ts";

const KILOBYTE = 1024;

function* list(volume: Volume): Task<FileInfo[]> {
  return filesOf(entriesOf((yield* volume.readDirectory()).bytes)).map(describe);
}

/** Whole records, unless the directory says how much of the last one is used. */
function* exportFile(volume: Volume, name: string, user = 0): Task<Uint8Array> {
  const entries = entriesOf((yield* volume.readDirectory()).bytes);
  const file = requireFile(entries, { name, user });
  const { data, lastRecordBytes } = yield* readFile(volume, geometryOf(volume), file);
  const isCounted = lastRecordBytes > 0 && lastRecordBytes < RECORD_SIZE && data.length > 0;
  return isCounted ? data.subarray(0, data.length - RECORD_SIZE + lastRecordBytes) : data;
}

function fromHost(hostName: string, data: Uint8Array): Converted {
  return toPeriodText(cpmNameFor(hostName), data, { lineEnd: "\r\n", endMark: true });
}

function* importFile(
  volume: Volume,
  hostName: string,
  hostData: Uint8Array,
  { replace, binary, user = 0, busySectors }: ImportOptions,
): Task<Imported> {
  const name = cpmNameFor(hostName);
  const { data, warnings } = binary
    ? { data: hostData, warnings: [] }
    : fromHost(hostName, hostData);
  const old = findFile(entriesOf((yield* volume.readDirectory()).bytes), user, name);
  if (!Number.isInteger(user) || user < 0 || user > MAX_USER) {
    throw new RefusedError("invalid", `There is no user area ${user}.`);
  }
  if (data.length > MAX_FILE_RECORDS * RECORD_SIZE) {
    throw new RefusedError("no-room", `${name} is over 8 MB, the most that a CP/M file holds.`);
  }
  if (old && !replace) {
    throw new RefusedError("exists", `${name} exists already.`);
  }
  if (old && describe(old).readOnly) {
    throw new RefusedError("forbidden", `${name} is a read-only file.`);
  }
  return { ...(yield* storeFile(volume, newFile(user, name, data), busySectors)), warnings };
}

export const cpmFormat: SegmentFormat = {
  minimumSectors: (64 * KILOBYTE) / SECTOR_SIZE,
  maximumSectors: 0xffff,
  blank: UNUSED,
  upkeep: cpmUpkeep,
  directorySectorsFor,
  mapFiles: mapCpmFiles,
  nameFor: cpmNameFor,
  hostNameFor: (file) => hostNameOf(file.name),
  fromHost,
  hostTextOf: (data, name) => mbasicListingOf(name, data) ?? toHostText(data),
  list,
  exportFile,
  importFile,
};
