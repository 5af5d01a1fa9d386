// cpmtools' description of a CP/M disk, as diskdefs(5) gives it.
import {
  completeGeometry,
  ENTRY_SIZE,
  RECORD_SIZE,
  RECORDS_PER_EXTENT,
  type Geometry,
} from "../cpm/geometry.ts";
import { RefusedError } from "../errors.ts";

const KILOBYTE = 1024;
const MAX_BLOCKS = 0x10000;
const MAX_ENTRIES = 8192;
const MAX_SECTORS_PER_TRACK = 0x10000;
const SECTOR_SIZES = [128, 256, 512, 1024, 2048, 4096];
const BLOCK_SIZES = [1024, 2048, 4096, 8192, 16384];

export interface Diskdef {
  readonly name: string;
  /** What it was read from, without comments. */
  readonly text: string;
  readonly sectorSize: number;
  readonly sectorsPerTrack: number;
  readonly tracks: number;
  readonly bootSectors: number;
  /** Bytes of the image that come before the disk. */
  readonly offset: number;
  /** For each logical sector of a track, its place on the track, from 0. */
  readonly skew: readonly number[];
  readonly geometry: Geometry;
}

type Fields = ReadonlyMap<string, string>;

/** Each definition's lines, by its name. An `end` may be missing, as in cpmtools' own file. */
function definitionsIn(text: string): Map<string, Fields> {
  const definitions = new Map<string, Fields>();
  let fields = new Map<string, string>();
  for (const line of text.split(/[\r\n]/)) {
    const [word = "", ...values] = line
      .replace(/[#;].*/, "")
      .trim()
      .split(/\s+/);
    const keyword = word.toLowerCase();
    if (keyword === "diskdef" || keyword === "end") {
      fields = new Map();
    } else if (keyword !== "") {
      fields.set(keyword, values.join(""));
    }
    if (keyword === "diskdef" && !definitions.has(values.join(" "))) {
      definitions.set(values.join(" "), fields);
    }
  }
  return definitions;
}

function textOfDefinition(name: string, fields: Fields): string {
  return [`diskdef ${name}`, ...[...fields].map((field) => field.join(" ")), "end"].join("\n");
}

export function diskdefNames(text: string): string[] {
  return [...definitionsIn(text).keys()];
}

/** One definition out of a file of them, without its comments. */
export function extractDiskdef(text: string, name: string): string | undefined {
  const fields = definitionsIn(text).get(name);
  return fields && textOfDefinition(name, fields);
}

/** Each logical sector lies `step` on from the last, or in the next place that is still free. */
function skewTable(sectors: number, step: number): number[] {
  const places = new Set<number>();
  for (let place = 0; places.size < sectors; place = (place + step) % sectors) {
    while (places.has(place)) {
      place = (place + 1) % sectors;
    }
    places.add(place);
  }
  return [...places];
}

class FieldReader {
  readonly #name: string;
  readonly #fields: Fields;

  constructor(name: string, fields: Fields) {
    this.#name = name;
    this.#fields = fields;
  }

  require(isSound: boolean, complaint: string): void {
    if (!isSound) {
      throw new RefusedError("invalid", `In diskdef ${this.#name}, ${complaint}.`);
    }
  }

  /** Without `otherwise`, the field must be there. */
  number(keyword: string, otherwise?: number): number {
    const value = this.#fields.get(keyword) ?? otherwise?.toString() ?? "";
    this.require(/^(\d{1,9}|0x[\da-f]{1,7})$/i.test(value), `${keyword} needs a whole number`);
    return Number(value);
  }

  oneOf(keyword: string, values: readonly number[]): number {
    const value = this.number(keyword);
    this.require(values.includes(value), `${keyword} must be one of ${values.join(", ")}`);
    return value;
  }

  upTo(keyword: string, highest: number, otherwise?: number): number {
    const value = this.number(keyword, otherwise);
    this.require(value >= 1 && value <= highest, `${keyword} must be 1 to ${highest}`);
    return value;
  }

  skew(sectors: number): number[] {
    const table = this.#fields.get("skewtab")?.split(",").map(Number);
    if (!table) {
      return skewTable(sectors, this.number("skew", 0) % sectors || 1);
    }
    const isEachOnce = table
      .toSorted((one, other) => one - other)
      .every((place, at) => place === at);
    this.require(
      isEachOnce && table.length === sectors,
      `skewtab must name each sector from 0 to ${sectors - 1} once`,
    );
    return table;
  }

  offset(sectorSize: number, sectorsPerTrack: number): number {
    const [, amount, unit = ""] =
      /^(\d{1,10})(?:([kmts])[a-z]*)?$/i.exec(this.#fields.get("offset") ?? "0") ?? [];
    this.require(amount !== undefined, "offset needs a number of bytes, K, M, tracks or sectors");
    const units = { k: KILOBYTE, m: KILOBYTE ** 2, t: sectorSize * sectorsPerTrack, s: sectorSize };
    return Number(amount) * (new Map(Object.entries(units)).get(unit.toLowerCase()) ?? 1);
  }

  geometry(dataBytes: number): Geometry {
    const blockSize = this.oneOf("blocksize", BLOCK_SIZES);
    const entries = this.upTo("maxdir", MAX_ENTRIES);
    const blocks = Math.floor(dataBytes / blockSize);
    const filledBlocks = Math.ceil((entries * ENTRY_SIZE) / blockSize);
    const directoryBlocks = Math.max(this.number("dirblks", 0), filledBlocks);
    this.require(blocks > directoryBlocks, "no room is left for files");
    this.require(blocks <= MAX_BLOCKS, `there are more than ${MAX_BLOCKS} blocks`);
    const geometry = completeGeometry({ blockSize, blocks, directoryBlocks, entries });
    const mostExtents = (geometry.blocksPerEntry * blockSize) / (RECORDS_PER_EXTENT * RECORD_SIZE);
    this.require(mostExtents >= 1, "a disk of over 256 blocks needs a blocksize of 2048 or more");
    const extents = this.upTo("logicalextents", mostExtents, mostExtents);
    this.require(Number.isInteger(Math.log2(extents)), "logicalextents must be a power of two");
    return { ...geometry, extentMask: extents - 1, recordsPerEntry: extents * RECORDS_PER_EXTENT };
  }
}

/** The text must hold exactly one definition. */
export function parseDiskdef(text: string): Diskdef {
  const [definition, ...others] = definitionsIn(text);
  if (!definition || others.length > 0) {
    throw new RefusedError("invalid", 'Expected one definition, from "diskdef NAME" to "end".');
  }
  const [name] = definition;
  const fields = new FieldReader(...definition);
  const sectorSize = fields.oneOf("seclen", SECTOR_SIZES);
  const sectorsPerTrack = fields.upTo("sectrk", MAX_SECTORS_PER_TRACK);
  const tracks = fields.number("tracks");
  const bootSectors = definition[1].has("bootsec")
    ? fields.number("bootsec")
    : fields.number("boottrk") * sectorsPerTrack;
  return {
    name,
    text: textOfDefinition(...definition),
    sectorSize,
    sectorsPerTrack,
    tracks,
    bootSectors,
    offset: fields.offset(sectorSize, sectorsPerTrack),
    skew: fields.skew(sectorsPerTrack),
    geometry: fields.geometry((tracks * sectorsPerTrack - bootSectors) * sectorSize),
  };
}

export function withLogicalExtents({ text }: Diskdef, extents: number): Diskdef {
  return parseDiskdef(text.replace(/end$/, `logicalextents ${extents}`));
}

/** Of a whole raw image. */
export function sizeOf({ offset, tracks, sectorsPerTrack, sectorSize }: Diskdef): number {
  return offset + tracks * sectorsPerTrack * sectorSize;
}
