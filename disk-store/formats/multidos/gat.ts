// The granule allocation table: the directory's first sector.
//
//   00-5F a bit for each granule in use | 60-BF the same for those locked out |
//   CC-CD cylinders | CE master password | D0 name | D8 date | E0 AUTO command
import { bytesOf, textOf } from "#protocol";
import { DOS_SECTOR_SIZE, MAX_CYLINDERS, type Geometry } from "./geometry.ts";
import { DEFAULT_MASTER_PASSWORD } from "./hashes.ts";

export const GatAt = {
  assigned: 0,
  lockedOut: MAX_CYLINDERS,
  logicalCylinders: 0xcc,
  physicalCylinders: 0xcd,
  masterHash: 0xce,
  name: 0xd0,
  date: 0xd8,
  auto: 0xe0,
} as const;

export const LABEL_LENGTH = 8;
export const MAX_AUTO_LENGTH = 31;
const ALL_GRANULES = 0xff;

export interface Label {
  readonly name: string;
  /** Any eight characters. */
  readonly date: string;
  readonly masterHash: number;
  /** Empty if there is none. Line feeds part several commands. */
  readonly auto: string;
}

export const PLAIN_LABEL: Label = {
  name: "DATA",
  date: "00/00/00",
  masterHash: DEFAULT_MASTER_PASSWORD,
  auto: "",
};

export function labelOf(gat: Uint8Array): Label {
  const text = (start: number, length: number): string =>
    textOf(gat.subarray(start, start + length));
  const [low = 0, high = 0] = gat.subarray(GatAt.masterHash);
  return {
    name: text(GatAt.name, LABEL_LENGTH).trimEnd(),
    date: text(GatAt.date, LABEL_LENGTH).trimEnd(),
    masterHash: low | (high << 8),
    auto: text(GatAt.auto, MAX_AUTO_LENGTH).split("\r")[0] ?? "",
  };
}

export function writeLabel(gat: Uint8Array, { name, date, masterHash, auto }: Label): void {
  const field = (text: string, length: number): Uint8Array =>
    bytesOf(text.padEnd(length).slice(0, length));
  gat.set([masterHash & 0xff, masterHash >> 8], GatAt.masterHash);
  gat.set(field(name, LABEL_LENGTH), GatAt.name);
  gat.set(field(date, LABEL_LENGTH), GatAt.date);
  gat.set(field(`${auto.slice(0, MAX_AUTO_LENGTH)}\r`, MAX_AUTO_LENGTH + 1), GatAt.auto);
}

/** One of the GAT's two tables of bits. Granules are counted from cylinder 0. */
export class GranuleTable {
  readonly bytes: Uint8Array;
  readonly #perCylinder: number;

  constructor(gat: Uint8Array, table: "assigned" | "lockedOut", geometry: Geometry) {
    this.bytes = gat.subarray(GatAt[table], GatAt[table] + MAX_CYLINDERS);
    this.#perCylinder = geometry.granulesPerCylinder;
  }

  has(granule: number): boolean {
    const bits = this.bytes[Math.floor(granule / this.#perCylinder)] ?? ALL_GRANULES;
    return (bits & (1 << (granule % this.#perCylinder))) !== 0;
  }

  set(granule: number, isSet: boolean): void {
    const cylinder = Math.floor(granule / this.#perCylinder);
    const bit = 1 << (granule % this.#perCylinder);
    this.bytes[cylinder] = ((this.bytes[cylinder] ?? 0) & ~bit) | (isSet ? bit : 0);
  }
}

/** With every granule still assigned. */
export function newGat(geometry: Geometry, label: Label): Uint8Array {
  const gat = new Uint8Array(DOS_SECTOR_SIZE).fill(ALL_GRANULES);
  const lockedOut = new GranuleTable(gat, "lockedOut", geometry);
  for (let granule = 0; granule < geometry.granules; granule++) {
    lockedOut.set(granule, false);
  }
  gat[GatAt.logicalCylinders] = geometry.cylinders;
  gat[GatAt.physicalCylinders] = geometry.cylinders;
  writeLabel(gat, label);
  return gat;
}
