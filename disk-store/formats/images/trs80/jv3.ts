// JV3: a table of sector headers, and then those sectors' data. A large disk has two such blocks.
//
//   | 2,901 × (cylinder, sector, flags) | write-protect byte | data ... |
import { DOS_SECTOR_SIZE, numbersFrom } from "../../multidos/index.ts";
import type { Floppy, Sector, SectorFile } from "./sectors.ts";

const HEADERS = 2901;
const HEADER_SIZE = 3;
const TABLE_SIZE = HEADERS * HEADER_SIZE + 1;
const MOST_BLOCKS = 2;
const FREE = 0xff;
const MOST_CYLINDERS = 96;
/** Enough to tell a table from other bytes: a track's worth, few of them strange. */
const FEWEST_HEADERS = 10;
const HEADERS_PER_STRANGE_ONE = 4;

const Flag = { double: 0x80, directoryMark: 0x20, side: 0x10, bad: 0x08, size: 0x03 };
const SIZES = { used: [256, 128, 1024, 512], free: [512, 1024, 128, 256] };

interface Header {
  readonly cylinder: number;
  readonly number: number;
  readonly flags: number;
}

function headersOf(block: Uint8Array): Header[] {
  return numbersFrom(0, Math.min(HEADERS, Math.floor(block.length / HEADER_SIZE))).map((index) => {
    const [cylinder = 0, number = 0, flags = 0] = block.subarray(index * HEADER_SIZE);
    return { cylinder, number, flags };
  });
}

/** The file has no signature, but the headers of a disk name different sectors of few cylinders. */
function isTable(headers: readonly Header[]): boolean {
  const used = headers.filter(({ cylinder }) => cylinder !== FREE);
  const places = used
    .filter(({ cylinder }) => cylinder < MOST_CYLINDERS)
    .map(({ cylinder, number, flags }) => `${cylinder}/${flags & Flag.side}/${number}`);
  const strange = used.length - new Set(places).size;
  const cylinders = new Set(used.map(({ cylinder }) => cylinder));
  const isOfOneKind =
    new Set(used.map(({ flags }) => flags)).size * FEWEST_HEADERS <= used.length * 2;
  return (
    used.length >= FEWEST_HEADERS &&
    strange * HEADERS_PER_STRANGE_ONE < used.length &&
    cylinders.has(0) &&
    isOfOneKind
  );
}

function unwrap(file: Uint8Array): Floppy | undefined {
  if (!isTable(headersOf(file))) {
    return undefined;
  }
  const sectors: Sector[] = [];
  let isCut = file.length < TABLE_SIZE;
  let position = 0;
  for (let block = 0; block < MOST_BLOCKS && position + TABLE_SIZE <= file.length; block++) {
    const headers = headersOf(file.subarray(position));
    position += TABLE_SIZE;
    for (const { cylinder, number, flags } of headers) {
      const size = SIZES[cylinder === FREE ? "free" : "used"][flags & Flag.size] ?? 0;
      const data = file.subarray(position, position + size);
      position += size;
      if (cylinder !== FREE && data.length < size) {
        isCut = true;
      } else if (cylinder < MOST_CYLINDERS) {
        const has = (flag: number): boolean => (flags & flag) !== 0;
        const side = Number(has(Flag.side));
        sectors.push({
          cylinder,
          side,
          number,
          data,
          isDouble: has(Flag.double),
          isBad: has(Flag.bad),
        });
      }
    }
  }
  return { sectors, isCut };
}

/** The largest disk that we write fits in one block. */
function wrap(sectors: readonly Sector[]): Uint8Array {
  const file = new Uint8Array(TABLE_SIZE + sectors.length * DOS_SECTOR_SIZE).fill(FREE);
  sectors.forEach(({ cylinder, side, number, data, isDouble, isDirectory }, index) => {
    const flags =
      (isDouble ? Flag.double : 0) |
      (isDirectory ? Flag.directoryMark : 0) |
      (side ? Flag.side : 0);
    file.set([cylinder, number, flags], index * HEADER_SIZE);
    file.set(data, TABLE_SIZE + index * DOS_SECTOR_SIZE);
  });
  return file;
}

export const jv3: SectorFile = { unwrap, wrap };
