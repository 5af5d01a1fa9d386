// From a segment's files to a data disk that TRSDOS 2.3 (in single density), LDOS, TRSDOS 6 and
// MULTIDOS can read.
import { runNow } from "#task";
import { RefusedError } from "../../errors.ts";
import { MemoryVolume } from "../../memory-volume.ts";
import {
  BLANK,
  Disk,
  DOS_SECTOR_SIZE,
  dosSectorOf,
  FIRST_YEAR,
  isStructural,
  isSystemSlot,
  MAX_RECORD_SECTORS,
  numbersFrom,
  placeOf,
  SECTORS_PER_VOLUME_SECTOR,
  TABLE_SECTORS,
  USUAL_DIRECTORY_CYLINDER,
  YEARS_PER_SPAN,
  type Geometry,
} from "../../multidos/index.ts";
import { fill, type DiskContents, type WholeFile } from "../../multidos/whole-files.ts";
import { FEWEST_CYLINDERS, LdosAt, LdosFlag, LDOS_VERSIONS } from "./ldos.ts";
import type { Sector } from "./sectors.ts";

export interface Shape {
  readonly cylinders: number;
  readonly sides: number;
  readonly isDouble: boolean;
}

const SINGLE = { sectorsPerGranule: 5, granulesPerTrack: 2 };
const DOUBLE = { sectorsPerGranule: 6, granulesPerTrack: 3 };
/** What formatting leaves in a sector. */
const UNUSED = 0xe5;

function geometryFor({ cylinders, sides, isDouble }: Shape): Geometry {
  const { sectorsPerGranule, granulesPerTrack } = isDouble ? DOUBLE : SINGLE;
  const granulesPerCylinder = granulesPerTrack * sides;
  return {
    cylinders,
    heads: sides,
    sectorsPerGranule,
    granulesPerCylinder,
    granules: cylinders * granulesPerCylinder,
    directoryCylinder: USUAL_DIRECTORY_CYLINDER,
    recordSectors: Math.min(
      MAX_RECORD_SECTORS,
      sectorsPerGranule * granulesPerCylinder - TABLE_SECTORS,
    ),
  };
}

/** The bits in which a segment counts later years are flags to LDOS. */
function withPeriodDate(file: WholeFile): WholeFile {
  const { date } = file.attributes;
  const periodDate = date && {
    ...date,
    year: FIRST_YEAR + ((date.year - FIRST_YEAR) % YEARS_PER_SPAN),
  };
  return { ...file, attributes: { ...file.attributes, date: periodDate } };
}

function describeShape(gat: Uint8Array, { cylinders, sides, isDouble }: Shape): void {
  const { granulesPerTrack } = isDouble ? DOUBLE : SINGLE;
  gat[LdosAt.version] = LDOS_VERSIONS.written;
  gat[LdosAt.extraCylinders] = cylinders - FEWEST_CYLINDERS;
  gat[LdosAt.flags] =
    (isDouble ? LdosFlag.double : 0) |
    (sides === 2 ? LdosFlag.twoSided : 0) |
    (granulesPerTrack - 1);
}

/** A "no-room" refusal if the files do not fit. */
export function floppyWith({ label, files }: DiskContents, shape: Shape): Sector[] {
  const geometry = geometryFor(shape);
  const count = geometry.granules * geometry.sectorsPerGranule;
  const directorySectors = TABLE_SECTORS + geometry.recordSectors;
  const bytes = new Uint8Array(count * DOS_SECTOR_SIZE).fill(UNUSED);
  bytes.fill(BLANK, 0, directorySectors * DOS_SECTOR_SIZE);
  const disk = new Disk(new MemoryVolume(bytes, directorySectors / SECTORS_PER_VOLUME_SECTOR), {
    geometry,
  });
  runNow(fill(disk, { label, files: files.map(withPeriodDate) }));
  const unlisted = runNow(disk.directory()).files.find(
    (file) => !isStructural(file) && [file.slot, ...file.extendedSlots].some(isSystemSlot),
  );
  if (unlisted) {
    throw new RefusedError("no-room", `The directory has no room for ${unlisted.name}.`);
  }
  describeShape(dosSectorOf(bytes, 0), shape);
  const sectorsPerTrack = count / (shape.cylinders * shape.sides);
  return numbersFrom(0, count).map((sector) => {
    const track = Math.floor(sector / sectorsPerTrack);
    const cylinder = Math.floor(track / shape.sides);
    return {
      cylinder,
      side: track % shape.sides,
      number: sector % sectorsPerTrack,
      data: dosSectorOf(bytes, placeOf(geometry, sector)),
      isDouble: shape.isDouble,
      isDirectory: cylinder === geometry.directoryCylinder,
    };
  });
}
