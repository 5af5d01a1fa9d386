// A floppy as the JV1, JV3 and DMK files have it: sectors that say where they belong.
import { DOS_SECTOR_SIZE } from "../../multidos/geometry.ts";
import type { FlatDisk } from "../image-format.ts";

export interface Sector {
  readonly cylinder: number;
  readonly side: number;
  readonly number: number;
  readonly data: Uint8Array;
  readonly isDouble: boolean;
  /** Has the other data address mark, by which a TRS-80 knows its directory. */
  readonly isDirectory?: boolean;
  /** Failed its CRC when the image was made. */
  readonly isBad?: boolean;
}

export interface Floppy {
  readonly sectors: readonly Sector[];
  /** The file ends before the disk does. Undefined where the file cannot tell. */
  readonly isCut: boolean | undefined;
}

export interface SectorFile {
  /** Undefined if the file is not of this kind. */
  unwrap(file: Uint8Array): Floppy | undefined;
  /** The sectors come track by track, side 0 before side 1. */
  wrap(sectors: readonly Sector[]): Uint8Array;
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  values.forEach((value) => counts.set(value, (counts.get(value) ?? 0) + 1));
  return [...counts].sort((one, other) => other[1] - one[1] || other[0] - one[0])[0]?.[0] ?? 0;
}

/** The sectors by track. The usual track gives the shape, since track 0 may have its own density. */
export class Tracks {
  readonly sectorSize: number;
  readonly sectorsPerTrack: number;
  readonly firstNumber: number;
  readonly cylinders: number;
  readonly sides: number;
  readonly #tracks = new Map<string, Sector[]>();

  constructor(sectors: readonly Sector[]) {
    this.sectorSize = commonest(sectors.map(({ data }) => data.length));
    const usable = sectors.filter(({ data }) => data.length === this.sectorSize);
    for (const sector of usable) {
      const key = `${sector.cylinder}/${sector.side}`;
      this.#tracks.set(key, [...(this.#tracks.get(key) ?? []), sector]);
    }
    const numbers = [...this.#tracks.values()].map((track) => track.map(({ number }) => number));
    this.sectorsPerTrack = commonest(numbers.map((track) => new Set(track).size));
    const lowest = numbers.map((track) => Math.min(...track) % this.sectorsPerTrack);
    this.firstNumber = commonest(lowest);
    this.cylinders = usable.reduce((most, { cylinder }) => Math.max(most, cylinder + 1), 0);
    this.sides = usable.some(({ side }) => side === 1) ? 2 : 1;
  }

  /** `index` counts from 0. Some systems go on numbering side 1 where side 0 left off. */
  at(cylinder: number, side: number, index: number): Sector | undefined {
    const number = this.firstNumber + index;
    const found = (this.#tracks.get(`${cylinder}/${side}`) ?? []).filter(
      (sector) =>
        sector.number === number || sector.number === number + side * this.sectorsPerTrack,
    );
    return found.find((sector) => !sector.isBad) ?? found[0];
  }

  get bootSector(): Uint8Array {
    const track = (this.#tracks.get("0/0") ?? []).toSorted(
      (one, other) => one.number - other.number,
    );
    return track[0]?.data ?? new Uint8Array(DOS_SECTOR_SIZE);
  }

  /** For a disk of some other system. A sector that is not there counts as a bad one. */
  flattened(): FlatDisk {
    const { sectorSize, sectorsPerTrack, sides } = this;
    const bytes = new Uint8Array(this.cylinders * sides * sectorsPerTrack * sectorSize);
    const badSectors = new Set<number>();
    for (let place = 0; place * sectorSize < bytes.length; place++) {
      const track = Math.floor(place / sectorsPerTrack);
      const sector = this.at(Math.floor(track / sides), track % sides, place % sectorsPerTrack);
      bytes.set(sector?.data ?? [], place * sectorSize);
      if (!sector || sector.isBad) {
        badSectors.add(place * sectorSize);
      }
    }
    return { bytes, sectorSize, badSectors };
  }
}
