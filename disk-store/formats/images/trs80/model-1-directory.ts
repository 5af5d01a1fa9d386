// The directory of TRSDOS 2.3, which TRSDOS 6, LDOS, DOSPLUS, NEWDOS/80 and MULTIDOS all keep.
//
// They differ in how many sectors make a granule, and how many granules a byte of the GAT covers:
// a cylinder's, or for NEWDOS/80 a "lump" that takes no notice of tracks. The disk does not say, so
// each shape is tried, and the one under which the GAT and the records agree best is taken.
import {
  At,
  BLANK_PASSWORD,
  Directory,
  DIRECTORY_CYLINDER_AT,
  DirectoryRecord,
  DOS_SECTOR_SIZE,
  dosSectorsFor,
  FIRST_YEAR,
  Flag,
  GatAt,
  granulesFor,
  MAX_CYLINDERS,
  MAX_RECORD_SECTORS,
  nameHash,
  numbersFrom,
  sectorsOfFile,
  TABLE_SECTORS,
  YEARS_PER_SPAN,
  type Attributes,
  type FileEntry,
} from "../../multidos/index.ts";
import { LdosAt, LdosFlag, LDOS_VERSIONS } from "./ldos.ts";
import { isSoundName, SectorRun, soundDate, soundLabel, type Listing } from "./listing.ts";
import type { Tracks } from "./sectors.ts";

/** Sectors in a granule, and granules in a cylinder or lump. The commonest come first. */
const SHAPES: readonly (readonly [number, number])[] = [
  [5, 2],
  [6, 3],
  [6, 6],
  [5, 4],
  [5, 3],
  [5, 5],
  [5, 6],
  [5, 7],
  [5, 8],
  [8, 2],
  [8, 4],
  [10, 3],
  [10, 6],
];
/** DOSPLUS keeps a flag in the top bit. */
const CYLINDER_MASK = 0x7f;
const GAT_BITS = 8;
const LDOS_YEAR_MASK = 0x1f;

interface Candidate {
  readonly run: SectorRun;
  readonly directory: Directory;
  readonly sectors: readonly number[];
  readonly doubts: number;
}

function holdsDirectory(record: DirectoryRecord, cylinder: number): boolean {
  const [first] = record.extents;
  return (
    record.isNamed && record.has(Flag.system) && first?.cylinder === cylinder && first.granule === 0
  );
}

function countDoubts(directory: Directory, cylinders: number): number {
  const { geometry, files, gat } = directory;
  const { granulesPerCylinder } = geometry;
  const owned = new Set(files.flatMap((file) => file.granules));
  const disagreements = numbersFrom(0, Math.min(cylinders, MAX_CYLINDERS) * GAT_BITS).filter(
    (place) => {
      const [cylinder, bit] = [Math.floor(place / GAT_BITS), place % GAT_BITS];
      const isSet = (((gat[cylinder] ?? 0) >> bit) & 1) === 1;
      return (
        isSet !== (bit >= granulesPerCylinder || owned.has(cylinder * granulesPerCylinder + bit))
      );
    },
  );
  const misfits = files.filter(
    (file) =>
      granulesFor(geometry, file.size) !== file.granules.length ||
      file.extents.some(({ granule }) => granule >= granulesPerCylinder),
  );
  const shared = files.reduce((sum, file) => sum + file.granules.length, 0) - owned.size;
  return disagreements.length + misfits.length + shared;
}

function candidateAt(
  run: SectorRun,
  [sectorsPerGranule, granulesPerCylinder]: readonly [number, number],
  directoryCylinder: number,
  isNamedByBoot: boolean,
): Candidate | undefined {
  const cylinderSize = sectorsPerGranule * granulesPerCylinder;
  const start = directoryCylinder * cylinderSize;
  // DIR/SYS has the first record of the second sector of records.
  const own = new DirectoryRecord(run.at(start + TABLE_SECTORS + 1)?.data);
  const isOwn = holdsDirectory(own, directoryCylinder) && isSoundName(own.name);
  if (!isOwn && !isNamedByBoot) {
    return undefined;
  }
  const stated = dosSectorsFor(own.size);
  const length = isOwn && stated > TABLE_SECTORS ? stated : cylinderSize;
  const recordSectors = Math.min(length - TABLE_SECTORS, MAX_RECORD_SECTORS);
  const sectors = numbersFrom(start, TABLE_SECTORS + recordSectors);
  const cylinders = Math.floor(run.length / cylinderSize);
  const directory = new Directory(run.read(sectors), {
    cylinders,
    heads: run.sides.length,
    sectorsPerGranule,
    granulesPerCylinder,
    granules: cylinders * granulesPerCylinder,
    directoryCylinder,
    recordSectors,
  });
  const hashed = directory.files.filter(
    ({ name, slot }) => isSoundName(name) && directory.hit[slot] === nameHash(name),
  );
  const isProved =
    (isOwn && isNamedByBoot && own.name.endsWith("/SYS")) ||
    (hashed.length >= 2 && hashed.length * 2 > directory.files.length);
  return isProved
    ? { run, directory, sectors, doubts: countDoubts(directory, directoryCylinder * 2) }
    : undefined;
}

/** LDOS 5.3 and LS-DOS 6.3 keep the time and the year where the access password was. */
function hasLateDates({ gat }: Directory): boolean {
  const version = gat[LdosAt.version] ?? 0;
  const isMultidos = gat[GatAt.logicalCylinders] === gat[GatAt.physicalCylinders];
  const isLdos = version >= LDOS_VERSIONS.first && version <= LDOS_VERSIONS.last && !isMultidos;
  return isLdos && ((gat[LdosAt.flags] ?? 0) & LdosFlag.lateDates) !== 0;
}

function attributesOf(directory: Directory, file: FileEntry): Attributes {
  const record = directory.record(file.slot);
  const isLate = hasLateDates(directory);
  const years = isLate
    ? record.byteAt(At.accessHash + 1) & LDOS_YEAR_MASK
    : record.byteAt(At.day) % YEARS_PER_SPAN;
  const date = soundDate(file.date && { ...file.date, year: FIRST_YEAR + years });
  return { ...record.attributes, date, accessHash: isLate ? BLANK_PASSWORD : file.accessHash };
}

function listingOf({ run, directory, sectors }: Candidate): Listing {
  const { geometry } = directory;
  const structure = [0, geometry.directoryCylinder * geometry.granulesPerCylinder];
  const isOfTheDisk = ({ isSystem, granules: [first = -1], name }: FileEntry): boolean =>
    ["BOOT/SYS", "DIR/SYS"].includes(name) || (isSystem && structure.includes(first));
  const sound = directory.files.filter(({ name }) => isSoundName(name));
  const files = sound
    .filter((file) => !isOfTheDisk(file))
    .map((file) => ({
      name: file.name,
      attributes: attributesOf(directory, file),
      size: file.size,
      sectors: sectorsOfFile(geometry, file.granules, 0, dosSectorsFor(file.size)),
    }));
  const unsound = directory.files.length - sound.length;
  return { run, label: soundLabel(directory.gat), files, directorySectors: sectors, unsound };
}

/** `sides` are the ways in which the disk may use its sides. */
export function findModel1Directory(
  tracks: Tracks,
  sides: readonly number[][],
): Listing | undefined {
  if (tracks.sectorSize !== DOS_SECTOR_SIZE) {
    return undefined;
  }
  const runs = sides.flatMap((used) => [0, 1].map((first) => new SectorRun(tracks, used, first)));
  const candidatesAt = (cylinders: readonly number[], isNamedByBoot: boolean): Candidate[] =>
    runs.flatMap((run) =>
      SHAPES.flatMap((shape) =>
        cylinders.flatMap((cylinder) => candidateAt(run, shape, cylinder, isNamedByBoot) ?? []),
      ),
    );
  const named = candidatesAt(
    [(tracks.bootSector[DIRECTORY_CYLINDER_AT] ?? 0) & CYLINDER_MASK],
    true,
  );
  const candidates = named.length > 0 ? named : candidatesAt(numbersFrom(1, MAX_CYLINDERS), false);
  const [best] = candidates.sort((one, other) => one.doubts - other.doubts);
  return best && listingOf(best);
}
