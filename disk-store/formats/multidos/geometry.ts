// The shape of a MULTIDOS disk, and where its cylinders lie on a volume. For a segment this is
// stored nowhere, so these rules must never change.
//
//   | directory cylinder | cylinder 0 | cylinder 1 | ... the others in order | unused remainder |
//
// Each 512-byte sector of the volume holds two 256-byte sectors of the disk.
import { SECTOR_SIZE } from "#protocol";
import type { Volume } from "../volume.ts";

export const DOS_SECTOR_SIZE = 256;
export const SECTORS_PER_VOLUME_SECTOR = SECTOR_SIZE / DOS_SECTOR_SIZE;
/** The GAT and the HIT, which come before the records. */
export const TABLE_SECTORS = 2;
/** The HIT has 256 bytes, and a sector has 8 records. */
export const MAX_RECORD_SECTORS = 32;
/** The GAT has a byte for each, and then as many for its lock-out table. */
export const MAX_CYLINDERS = 96;
export const SEGMENT_DIRECTORY_SECTORS =
  (TABLE_SECTORS + MAX_RECORD_SECTORS) / SECTORS_PER_VOLUME_SECTOR;
export const USUAL_DIRECTORY_CYLINDER = 17;

const SEGMENT_GRANULES_PER_CYLINDER = 8;
const SMALLEST_SEGMENT_GRANULE = 6;
const MAX_SECTORS_PER_HEAD = 256;

/** The figures of a DCT. */
export interface Geometry {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerGranule: number;
  readonly granulesPerCylinder: number;
  /** In all. A last cylinder that is not whole has the rest locked out. */
  readonly granules: number;
  readonly directoryCylinder: number;
  /** The directory's sectors, less the GAT and the HIT. */
  readonly recordSectors: number;
}

export function sectorsPerCylinder(geometry: Geometry): number {
  return geometry.sectorsPerGranule * geometry.granulesPerCylinder;
}

export function granuleBytes(geometry: Geometry): number {
  return geometry.sectorsPerGranule * DOS_SECTOR_SIZE;
}

export function dosSectorsFor(byteCount: number): number {
  return Math.ceil(byteCount / DOS_SECTOR_SIZE);
}

export function granulesFor(geometry: Geometry, byteCount: number): number {
  return Math.ceil(byteCount / granuleBytes(geometry));
}

/** A segment's granule is the smallest run of whole volume sectors that 96 cylinders allow. */
export function geometryOf(volume: Pick<Volume, "sectors" | "directorySectors">): Geometry {
  const granulesPerCylinder = SEGMENT_GRANULES_PER_CYLINDER;
  const sectorsPerGranule = Math.max(
    SMALLEST_SEGMENT_GRANULE,
    Math.ceil(volume.sectors / (MAX_CYLINDERS * granulesPerCylinder)) * SECTORS_PER_VOLUME_SECTOR,
  );
  const granules = Math.floor((volume.sectors * SECTORS_PER_VOLUME_SECTOR) / sectorsPerGranule);
  const cylinders = Math.ceil(granules / granulesPerCylinder);
  const fewestHeads = (sectorsPerGranule * granulesPerCylinder) / MAX_SECTORS_PER_HEAD;
  const directorySectors = volume.directorySectors * SECTORS_PER_VOLUME_SECTOR;
  return {
    cylinders,
    heads: 2 ** Math.max(0, Math.ceil(Math.log2(fewestHeads))),
    sectorsPerGranule,
    granulesPerCylinder,
    granules,
    directoryCylinder: Math.min(USUAL_DIRECTORY_CYLINDER, Math.floor(cylinders / 2)),
    recordSectors: Math.min(MAX_RECORD_SECTORS, directorySectors - TABLE_SECTORS),
  };
}

/** Where a sector, counted from cylinder 0, lies on the volume, in 256-byte steps. */
export function placeOf(geometry: Geometry, sector: number): number {
  const cylinderSize = sectorsPerCylinder(geometry);
  const directoryStart = geometry.directoryCylinder * cylinderSize;
  if (sector < directoryStart) {
    return sector + cylinderSize;
  }
  return sector < directoryStart + cylinderSize ? sector - directoryStart : sector;
}

/** The reverse of `placeOf`. */
export function sectorAt(geometry: Geometry, place: number): number {
  const cylinderSize = sectorsPerCylinder(geometry);
  const directoryStart = geometry.directoryCylinder * cylinderSize;
  if (place < cylinderSize) {
    return directoryStart + place;
  }
  return place < directoryStart + cylinderSize ? place - cylinderSize : place;
}

export function numbersFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

/** The granules that hold the boot sector and the directory. */
export function systemGranules(geometry: Geometry): { boot: number[]; directory: number[] } {
  const first = geometry.directoryCylinder * geometry.granulesPerCylinder;
  const count = Math.ceil((TABLE_SECTORS + geometry.recordSectors) / geometry.sectorsPerGranule);
  return { boot: [0], directory: numbersFrom(first, count) };
}

/** The volume's sectors that these granules lie in. */
export function volumeSectorsOf(geometry: Geometry, granules: readonly number[]): number[] {
  const { sectorsPerGranule } = geometry;
  const sectors = granules
    .flatMap((granule) => numbersFrom(granule * sectorsPerGranule, sectorsPerGranule))
    .map((sector) => Math.floor(placeOf(geometry, sector) / SECTORS_PER_VOLUME_SECTOR));
  return [...new Set(sectors)];
}
