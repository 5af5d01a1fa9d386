// A segment that many slaves write, reached through Command 1 and Commands 45 to 47.
import { RECORDS_PER_SECTOR } from "#disk-store/formats/cpm/geometry";
import { DiskError, isDiskError } from "#disk-store/formats/errors";
import type { FileMode, RevivingVolume } from "#disk-store/formats/leased-volume";
import { sectorOf, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import {
  bytesOf,
  decodePieces,
  decodeUnits,
  directoryPieces,
  DiskCode,
  DOUBLE_DENSITY,
  encodePieces,
  encodeUnits,
  lease,
  LEASED,
  leasedAccess,
  PIECE_SIZE,
  PIECES_PER_FRAME,
  readFromPath,
  SECTOR_SIZE,
  textOf,
  UNITS_PER_FRAME,
  type Frame,
  type Piece,
  type ValuesOf,
} from "#protocol";
import { started, together, type Task } from "#task";
import type { MasterLink } from "../board/master-link.ts";
import { transferSectors, type Transfer } from "./sector-transfer.ts";

/** A logical drive, with its plain volume; or a segment on the search path, which is only read. */
export type SharedPlace = Pick<Volume, "sectors" | "directorySectors"> &
  ({ readonly logicalDrive: number; readonly plain: Volume } | { readonly segmentName: string });

type Terms = Partial<ValuesOf<typeof leasedAccess>>;

/** Commands 46 and 47 have their error in one place, and its reason as data. */
function checked(answer: Frame): Frame {
  const { error } = lease.read(answer.command);
  if (error) {
    throw new DiskError(error, textOf(answer.data) || undefined);
  }
  return answer;
}

function inLots<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, lot) =>
    items.slice(lot * size, (lot + 1) * size),
  );
}

export class SharedVolume implements RevivingVolume {
  readonly sectors: number;
  readonly directorySectors: number;
  hasCompany = false;

  readonly #link: MasterLink;
  readonly #plain: Volume | undefined;
  /** The fields by which a command names this volume. */
  readonly #address: { logicalDrive: number } | { segmentName: string; sectors: number };

  constructor(link: MasterLink, place: SharedPlace) {
    this.sectors = place.sectors;
    this.directorySectors = place.directorySectors;
    this.#link = link;
    this.#plain = "plain" in place ? place.plain : undefined;
    this.#address =
      "plain" in place
        ? { logicalDrive: place.logicalDrive | DOUBLE_DENSITY }
        : { segmentName: place.segmentName, sectors: place.sectors };
  }

  read(address: number, count: number): Task<Uint8Array> {
    return this.#transfer({ address, count }, {});
  }

  readAsOf(address: number, count: number, directoryVersion: number): Task<Uint8Array> {
    return this.#transfer({ address, count }, { terms: LEASED, directoryVersion });
  }

  write(address: number, data: Uint8Array): Task<void> {
    return this.#writable.write(address, data);
  }

  writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    return this.#writable.writeGuarded(address, sector, version);
  }

  *writeLeased(address: number, data: Uint8Array, keptRecords = 0): Task<void> {
    const transfer = { address, count: data.length / SECTOR_SIZE, data: data.slice() };
    yield* this.#transfer(transfer, { terms: LEASED, keptRecords });
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    if (known) {
      return yield* this.#follow(known, yield* this.#askForChanges(known.version));
    }
    // If the directory changes under the reads, the two versions differ.
    const before = started(this.#askForChanges(0));
    const reading = started(this.read(0, this.directorySectors));
    const after = started(this.#askForChanges(0));
    const version = directoryPieces.read((yield* before).command).directoryVersion;
    const image = { version, bytes: yield* reading };
    const isWhole = directoryPieces.read((yield* after).command).directoryVersion === version;
    return isWhole ? image : yield* this.readDirectory(image);
  }

  *changeDirectory(
    image: DirectoryImage,
    pieces: readonly Piece[],
  ): Task<DirectoryImage | undefined> {
    const fields = { ...this.#address, directoryVersion: image.version, total: pieces.length };
    const answers = yield* this.#link.exchangeAll(
      inLots(pieces, PIECES_PER_FRAME).map((lot, index) => ({
        command: directoryPieces.create({ ...fields, first: index * PIECES_PER_FRAME }),
        data: encodePieces(lot),
      })),
    );
    let last: Frame | undefined;
    try {
      last = answers.map(checked).at(-1);
    } catch (error) {
      if (!isDiskError(error, DiskCode.directoryChanged)) {
        throw error;
      }
    }
    return last && (yield* this.#follow(image, last));
  }

  *takeFile(key: string, mode: FileMode): Task<void> {
    yield* this.#lease({ operation: mode === "share" ? "shareFile" : "takeFile" }, bytesOf(key));
  }

  *grant(count: number, wished: readonly number[] = []): Task<number[]> {
    const wishes = encodeUnits(wished.slice(0, UNITS_PER_FRAME));
    return decodeUnits((yield* this.#lease({ operation: "grant", count }, wishes)).data);
  }

  *takeUnits(units: readonly number[]): Task<number[]> {
    const answers = yield* together(
      inLots(units, UNITS_PER_FRAME).map((lot) =>
        this.#lease({ operation: "takeUnits" }, encodeUnits(lot)),
      ),
    );
    return answers.flatMap(({ data }) => decodeUnits(data));
  }

  *setRecordLock(record: number, isLocked: boolean): Task<void> {
    yield* this.#lease({
      operation: isLocked ? "lockRecord" : "unlockRecord",
      diskAddress: Math.floor(record / RECORDS_PER_SECTOR),
      record: record % RECORDS_PER_SECTOR,
    });
  }

  freeFile(key: string): void {
    started(this.#lease({ operation: "freeFile" }, bytesOf(key)));
  }

  giveBack(units: readonly number[]): void {
    for (const lot of inLots(units, UNITS_PER_FRAME)) {
      started(this.#lease({ operation: "giveBack" }, encodeUnits(lot)));
    }
  }

  get #writable(): Volume {
    if (!this.#plain) {
      throw new DiskError(DiskCode.writeProtected);
    }
    return this.#plain;
  }

  #transfer(transfer: Transfer, terms: Terms): Task<Uint8Array> {
    const layout = this.#plain ? leasedAccess : readFromPath;
    return transferSectors(this.#link, transfer.data ? this.#writable : this, transfer, (fields) =>
      layout.create({ ...fields, ...terms, ...this.#address }),
    );
  }

  *#lease(fields: Partial<ValuesOf<typeof lease>>, data?: Uint8Array): Task<Frame> {
    return checked(yield* this.#link.exchange(lease.create({ ...fields, ...this.#address }), data));
  }

  *#askForChanges(directoryVersion: number): Task<Frame> {
    const command = directoryPieces.create({ ...this.#address, directoryVersion });
    const answer = checked(yield* this.#link.exchange(command));
    this.hasCompany = directoryPieces.read(answer.command).hasCompany;
    return answer;
  }

  /** Brings an image up to date by Command 46's answer. */
  *#follow(image: DirectoryImage, answer: Frame): Task<DirectoryImage> {
    const { directoryVersion: version, listsSectors } = directoryPieces.read(answer.command);
    if (version === image.version && !listsSectors) {
      return image;
    }
    const bytes = image.bytes.slice();
    if (!listsSectors) {
      decodePieces(answer.data).forEach((piece) =>
        bytes.set(piece.bytes, piece.index * PIECE_SIZE),
      );
      return { version, bytes };
    }
    // Read as they were at that version, or busy neighbours could keep a slow board chasing forever.
    const sectors = [...answer.data];
    try {
      const read = yield* together(sectors.map((sector) => this.readAsOf(sector, 1, version)));
      read.forEach((data, index) => sectorOf(bytes, sectors[index] ?? 0).set(data));
      return { version, bytes };
    } catch (error) {
      if (!isDiskError(error, DiskCode.versionForgotten)) {
        throw error;
      }
      return yield* this.readDirectory();
    }
  }
}
