// The directory of Model III TRSDOS 1.3, which is unlike the others: sectors count from 1, a granule
// has three of them, and a record has 48 bytes, a month and a year, and 13 extents.
import { textOf } from "#protocol";
import {
  At,
  BLANK_PASSWORD,
  DEFAULT_MASTER_PASSWORD,
  DirectoryRecord,
  DOS_SECTOR_SIZE,
  dosSectorOf,
  dosSectorsFor,
  Flag,
  MAX_EXTENT_GRANULES,
  numbersFrom,
  TABLE_SECTORS,
} from "../../multidos/index.ts";
import {
  isSoundName,
  SectorRun,
  soundDate,
  soundLabel,
  type ListedFile,
  type Listing,
} from "./listing.ts";
import type { Tracks } from "./sectors.ts";

const SECTORS_PER_TRACK = 18;
const SECTORS_PER_GRANULE = 3;
const RECORD_SIZE = 48;
const RECORDS_PER_SECTOR = 5;
const NO_EXTENT = 0xff;
const YEAR_AT = 2;
const CENTURY = 1900;
const DIRECTORY_TRACK_AT = 1;
const USUAL_DIRECTORY_TRACK = 17;
/** Each sector of records ends with the maker's name. */
const MAKER = /tandy/i;

/** Its password hash is its own. These two we can translate: no password, and PASSWORD. */
const KNOWN_HASHES = new Map([
  [0x5cef, BLANK_PASSWORD],
  [0x8fd3, DEFAULT_MASTER_PASSWORD],
]);

function translated(hash: number): number {
  return KNOWN_HASHES.get(hash) ?? hash;
}

function sectorsOf(record: DirectoryRecord): number[] {
  const sectors: number[] = [];
  for (let at = At.extents; at < RECORD_SIZE && record.byteAt(at) !== NO_EXTENT; at += 2) {
    const packed = record.byteAt(at + 1);
    const granule = Math.floor(packed / MAX_EXTENT_GRANULES);
    const first = record.byteAt(at) * SECTORS_PER_TRACK + granule * SECTORS_PER_GRANULE;
    sectors.push(...numbersFrom(first, (packed % MAX_EXTENT_GRANULES) * SECTORS_PER_GRANULE));
  }
  return sectors;
}

function fileOf(record: DirectoryRecord): ListedFile {
  const { name, attributes } = record;
  // Its count of sectors leaves out a last one that is partly used.
  const size = record.wordAt(At.sectors) * DOS_SECTOR_SIZE + record.byteAt(At.endByte);
  const isLocked = !KNOWN_HASHES.has(attributes.accessHash);
  return {
    name,
    size,
    sectors: sectorsOf(record).slice(0, dosSectorsFor(size)),
    attributes: {
      ...attributes,
      updateHash: translated(attributes.updateHash),
      accessHash: translated(attributes.accessHash),
      date: soundDate({
        year: CENTURY + record.byteAt(YEAR_AT),
        month: record.byteAt(At.month),
        day: 1,
      }),
    },
    warning: isLocked
      ? `${name} has a TRSDOS 1.3 password, which MULTIDOS cannot match. PROT (UNLOCK) removes it.`
      : undefined,
  };
}

function listingAt(run: SectorRun, track: number): Listing | undefined {
  const directorySectors = numbersFrom(track * SECTORS_PER_TRACK, SECTORS_PER_TRACK);
  const bytes = run.read(directorySectors);
  const sectors = numbersFrom(TABLE_SECTORS, SECTORS_PER_TRACK - TABLE_SECTORS).map((index) =>
    dosSectorOf(bytes, index),
  );
  const signed = sectors.filter((sector) =>
    MAKER.test(textOf(sector.subarray(RECORDS_PER_SECTOR * RECORD_SIZE))),
  );
  if (signed.length < 2) {
    return undefined;
  }
  const active = sectors
    .flatMap((sector) =>
      numbersFrom(0, RECORDS_PER_SECTOR).map(
        (index) => new DirectoryRecord(sector.subarray(index * RECORD_SIZE)),
      ),
    )
    .filter((record) => record.has(Flag.active));
  const files = active.filter((record) => isSoundName(record.name)).map(fileOf);
  const label = soundLabel(dosSectorOf(bytes, 0));
  return {
    run,
    label: { ...label, masterHash: translated(label.masterHash) },
    files,
    directorySectors,
    unsound: active.length - files.length,
  };
}

export function findModel3Directory(tracks: Tracks): Listing | undefined {
  if (tracks.sectorSize !== DOS_SECTOR_SIZE) {
    return undefined;
  }
  const run = new SectorRun(tracks, [0]);
  return (
    listingAt(run, tracks.bootSector[DIRECTORY_TRACK_AT] ?? 0) ??
    listingAt(run, USUAL_DIRECTORY_TRACK)
  );
}
