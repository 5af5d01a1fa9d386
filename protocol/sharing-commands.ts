// Commands 44 to 47, with which many slaves write one CP/M or MULTIDOS segment. docs/sharing.md
// describes them.
import { choice, SEGMENT_NAME_LENGTH } from "./added-commands.ts";
import { defineCommand, diskAccessFields } from "./commands.ts";
import { SECTOR_SIZE } from "./disk-table.ts";
import { block, byte, defineLayout, doubleWord, flag, text, word } from "./layout.ts";

export const SHARER_TOKEN_LENGTH = 16;

// Command 44: until it reboots, the slave shares disks of these kinds instead of being their one writer.
export const shareDisks = defineCommand(44, {
  cpm: flag(2),
  multidos: flag(3),
  /** The answer's names the slave's leases. Sent from a new slot, it takes up what is left of them. */
  token: text(5, SHARER_TOKEN_LENGTH),
});

/** In `terms`. The manual leaves that byte to the answer, so other programs may leave anything there. */
export const LEASED = 0x4c;

/** A sharer's Command 1 may also have these. */
export const leasedAccessFields = {
  ...diskAccessFields,
  /** For a read: the directory's version in which the slave found its file. */
  directoryVersion: doubleWord(19),
  /** For a write: a bit for each 128-byte record that is to be left as it is. */
  keptRecords: byte(23),
  terms: byte(24),
};
export const leasedAccess = defineCommand(1, leasedAccessFields);

/** A segment on the search path is reached by its name and size, with no logical drive. */
const pathFields = { segmentName: text(7, SEGMENT_NAME_LENGTH), sectors: word(25) };

// Command 45: Command 1's read, from a segment on the search path.
export const readFromPath = defineCommand(45, { ...leasedAccessFields, ...pathFields });

/** A directory changes in pieces of this size: a CP/M entry, or a MULTIDOS record. */
export const PIECE_SIZE = 32;
export const directoryPiece = defineLayout(2 + PIECE_SIZE, {
  index: word(1),
  bytes: block(3, PIECE_SIZE),
});
export const PIECES_PER_FRAME = Math.floor(SECTOR_SIZE / directoryPiece.size);
/** In place of an index: the master chooses a free entry. */
export const ANY_FREE_PIECE = 0xffff;

// Command 46: changes some pieces of a directory, or none, and answers with all that has changed.
export const directoryPieces = defineCommand(46, {
  ...pathFields,
  /** The answer's data is a byte for each changed sector, since the pieces would not fit. */
  listsSectors: flag(2),
  logicalDrive: byte(3),
  /** How many pieces the change has, and how many of them earlier frames have brought. */
  total: word(4),
  first: word(15),
  error: byte(17),
  /** The version that the slave has; in the answer, the one that the data brings it to. */
  directoryVersion: doubleWord(19),
  /** Whether another slave may write to the segment. */
  hasCompany: flag(23),
});

export const LEASE_OPERATIONS = [
  "none",
  "takeFile",
  "shareFile",
  "freeFile",
  "grant",
  "giveBack",
  "lockRecord",
  "unlockRecord",
  "findOnPath",
  "catchUp",
  "takeUnits",
] as const;
export type LeaseOperation = (typeof LEASE_OPERATIONS)[number];

export const UNITS_PER_FRAME = SECTOR_SIZE / 2;

// Command 47: leases. The data is a file's key, or the numbers of blocks or granules as words.
export const lease = defineCommand(47, {
  ...pathFields,
  operation: choice(2, LEASE_OPERATIONS),
  logicalDrive: byte(3),
  /** How many units are wanted. */
  count: word(4),
  /** The record of the sector at `diskAddress`, from 0 to 3. */
  record: byte(6),
  diskAddress: word(15),
  error: byte(17),
  directorySectors: byte(27),
});

export function encodeUnits(units: readonly number[]): Uint8Array {
  return Uint8Array.from(units.flatMap((unit) => [unit & 0xff, unit >> 8]));
}

export function decodeUnits(data: Uint8Array): number[] {
  return Array.from({ length: data.length >> 1 }, (_, index) => word(2 * index + 1).get(data));
}

export interface Piece {
  readonly index: number;
  readonly bytes: Uint8Array;
}

export function encodePieces(pieces: readonly Piece[]): Uint8Array {
  return Uint8Array.from(pieces.flatMap((piece) => [...directoryPiece.create(piece)]));
}

export function decodePieces(data: Uint8Array): Piece[] {
  const { size } = directoryPiece;
  return Array.from({ length: Math.floor(data.length / size) }, (_, place) =>
    directoryPiece.read(data.subarray(place * size, (place + 1) * size)),
  );
}
