// A disk that other boards write as well. A change sends only the records that it alters, and the
// master makes the GAT and the HIT, so two changes get in each other's way only over one record.
import { DiskCode, PIECE_SIZE, type Piece } from "#protocol";
import { started, type Task } from "#task";
import type { RevivingVolume } from "../leased-volume.ts";
import type { StateCarrier } from "../state-carrier.ts";
import { sameBytes } from "../volume.ts";
import { patched, slotsToUse } from "./allocation.ts";
import { Directory, type FileEntry } from "./directory.ts";
import { DosCode, isCausedBy, transferring } from "./errors.ts";
import { BOOT_KEY } from "./file-map.ts";
import { GatAt, type Label } from "./gat.ts";
import { DOS_SECTOR_SIZE, numbersFrom, placeOf, TABLE_SECTORS, type Geometry } from "./geometry.ts";
import { Leases } from "./leases.ts";
import { Medium, type ChangeOptions, type Need, type Plan, type Planner } from "./medium.ts";
import { newBootSector } from "./new-disk.ts";
import { SectorBuffers } from "./sector-buffers.ts";

export interface Sharing {
  readonly volume: RevivingVolume;
  /** Shows the user a notice. */
  tell(text: string): void;
}

/** For work that fails because this board's picture of the disk, or of its leases, is out of date. */
const MOST_FRESH_STARTS = 3;
const BOOT_SECTOR = 0;

function piecesThatDiffer(old: Uint8Array, changed: Uint8Array): Piece[] {
  const pieceOf = (bytes: Uint8Array, index: number): Uint8Array =>
    bytes.subarray(index * PIECE_SIZE, (index + 1) * PIECE_SIZE);
  return numbersFrom(0, changed.length / PIECE_SIZE)
    .map((index) => ({ index, bytes: pieceOf(changed, index) }))
    .filter(({ index, bytes }) => !sameBytes(bytes, pieceOf(old, index)));
}

function isMadeByMaster({ index }: Piece): boolean {
  const offset = index * PIECE_SIZE;
  const isInHit = offset >= DOS_SECTOR_SIZE && offset < TABLE_SECTORS * DOS_SECTOR_SIZE;
  return offset < GatAt.lockedOut || isInHit;
}

function isSameEntry(one: Directory, other: Directory, slot: number): boolean {
  return JSON.stringify(one.fileAt(slot)) === JSON.stringify(other.fileAt(slot));
}

export class SharedMedium extends Medium {
  override readonly cache: SectorBuffers;
  readonly #sharing: Sharing;
  readonly #volume: RevivingVolume;
  readonly #leases: Leases;

  constructor(sharing: Sharing, geometry: Geometry, blankLabel: Label) {
    const { volume } = sharing;
    super(volume, geometry, blankLabel);
    this.#sharing = sharing;
    this.#volume = volume;
    this.#leases = new Leases(volume);
    this.cache = new SectorBuffers({
      read: (address, count) => volume.readAsOf(address, count, this.image?.version ?? 0),
      write: (address, data) => volume.writeLeased(address, data),
      writeGuarded: (...request) => volume.writeGuarded(...request),
    });
  }

  override carry(state: StateCarrier): void {
    super.carry(state);
    state.contents("leases", this.#leases.files);
  }

  override tell(text: string): void {
    this.#sharing.tell(text);
  }

  override retire(slot: number): void {
    super.retire(slot);
    this.cache.dropChanges(this.#leases.files.get(slot)?.unwritten ?? []);
    this.#leases.free(slot);
  }

  override *claim({ slot, name }: FileEntry): Task<boolean> {
    if (this.#leases.files.get(slot)?.name === name) {
      return false;
    }
    this.release(slot);
    const taking = started(this.#leases.take(slot, name));
    // It is answered after the lease, so it shows all that the last writer did.
    const looking = started(this.refresh());
    yield* this.#namingHolder(taking);
    yield* looking;
    return true;
  }

  override release(slot?: number): void {
    for (const [leased, { unwritten }] of this.#leases.files) {
      if ((slot ?? leased) === leased && unwritten.size === 0) {
        this.#leases.free(leased);
      }
    }
  }

  override *reading<Result>(work: () => Task<Result>): Task<Result> {
    for (let starts = 1; ; starts++) {
      try {
        return yield* work();
      } catch (error) {
        const isStale = isCausedBy(error, DiskCode.fileGone, DiskCode.versionForgotten);
        if (!isStale || starts === MOST_FRESH_STARTS) {
          throw error;
        }
        yield* this.refresh();
      }
    }
  }

  override write(sectors: readonly number[], data: Uint8Array, slot: number): Task<void> {
    const unwritten = this.#leases.files.get(slot)?.unwritten;
    sectors.forEach((sector) => unwritten?.add(placeOf(this.geometry, sector)));
    return super.write(sectors, data, slot);
  }

  /** A file at a time, so that one whose lease is lost does not hold up the rest. */
  override *flush(): Task<void> {
    for (const [slot, { unwritten }] of [...this.#leases.files]) {
      try {
        yield* this.reading(() => this.cache.flush(unwritten));
        unwritten.clear();
      } catch (error) {
        if (!isCausedBy(error, DiskCode.notLeased)) {
          throw error;
        }
        this.#lose(slot);
      }
    }
  }

  override *change(plan: Planner, options: ChangeOptions = {}): Task<Directory> {
    const { tableCode = DosCode.directoryWrite, need } = options;
    this.checkWritable(tableCode);
    yield* this.flush();
    for (let starts = 1; ; starts++) {
      const granules = need ? yield* this.#obtain(need) : [];
      try {
        yield* this.#namingHolder(this.#planUntilMade(plan, granules, tableCode));
        return yield* this.directory();
      } catch (error) {
        if (!isCausedBy(error, DiskCode.notLeased) || starts === MOST_FRESH_STARTS) {
          throw error;
        }
      } finally {
        // The master has already taken back those that a file now lists.
        this.#volume.giveBack(granules);
      }
      yield* this.refresh();
    }
  }

  /** Under a lease on the file that has the sector, for as long as the write takes. */
  protected override *writeLoose(sector: number, bytes: Uint8Array): Task<void> {
    yield* this.flush();
    const granule = Math.floor(sector / this.geometry.sectorsPerGranule);
    const { files } = yield* this.refresh();
    const owner = files.find(({ granules }) => granules.includes(granule));
    const name = granule === 0 ? BOOT_KEY : owner?.name;
    const needsLease = name !== undefined && !this.#leases.files.has(owner?.slot ?? NaN);
    try {
      if (needsLease) {
        // Two boards may both be the first to change a blank disk.
        const taking = this.#volume.takeFile(name, name === BOOT_KEY ? "share" : "write");
        yield* this.#namingHolder(transferring("write", taking));
      }
      const buffers = new SectorBuffers(this.#volume);
      buffers.write([placeOf(this.geometry, sector)], bytes);
      yield* buffers.flush();
    } finally {
      if (needsLease) {
        this.#volume.freeFile(name);
      }
      this.#volume.giveBack([granule]);
    }
  }

  *#obtain(need: Need): Task<number[]> {
    for (;;) {
      const directory = yield* this.directory();
      const wished = yield* this.unlessStale(directory, () => need.choose(directory));
      if (wished) {
        return yield* this.#leases.obtain(wished, need);
      }
    }
  }

  *#planUntilMade(plan: Planner, granules: readonly number[], tableCode: number): Task<void> {
    let isDataWritten = false;
    for (let tries = 0; ; tries++) {
      const directory = yield* this.#formatted(tableCode);
      // After a lost race it looks for slots away from the first, which quicker boards go on taking.
      const start = tries > 0 ? (this.image?.version ?? 0) : 0;
      const room = { slots: slotsToUse(directory, start), granules };
      const planned = yield* this.unlessStale(directory, () => plan(directory, room));
      if (planned?.data && !isDataWritten) {
        yield* this.#writeData(planned.data);
        isDataWritten = true;
      }
      if (planned && (yield* this.#enter(planned, directory, tableCode, tries > 0))) {
        return;
      }
      yield* this.refresh();
    }
  }

  /** The directory, after giving a blank one its true bytes. */
  *#formatted(tableCode: number): Task<Directory> {
    yield* this.directory();
    while (this.isBlank) {
      yield* this.writeLoose(BOOT_SECTOR, newBootSector(this.geometry));
      const { bytes } = yield* this.directory();
      if (!(yield* this.#send(bytes, tableCode))) {
        yield* this.refresh();
      }
    }
    return yield* this.directory();
  }

  *#writeData({ sectors, bytes }: NonNullable<Plan["data"]>): Task<void> {
    if (sectors[0] === BOOT_SECTOR) {
      return yield* this.writeLoose(BOOT_SECTOR, bytes);
    }
    const places = this.placesOf(sectors, DosCode.recordNotFoundOnWrite);
    this.cache.write(places, bytes);
    try {
      yield* this.cache.flush(new Set(places));
    } finally {
      this.cache.dropChanges(places);
    }
  }

  /** False if someone else came first. */
  *#enter(
    { patches, isRaw }: Plan,
    directory: Directory,
    tableCode: number,
    isFresh: boolean,
  ): Task<boolean> {
    if (this.known !== directory) {
      return false;
    }
    if (isRaw) {
      return yield* this.carryOut({ patches, isRaw }, directory, tableCode);
    }
    const changed = new Directory(patched(directory.bytes, patches), this.geometry);
    const bytes = changed.tidied();
    if (sameBytes(bytes, directory.bytes)) {
      // With nothing to send, only a fresh look shows whether there is still nothing to do.
      return isFresh;
    }
    try {
      return yield* this.#send(bytes, tableCode);
    } catch (error) {
      if (isCausedBy(error, DiskCode.notLeased)) {
        [...this.#leases.files.keys()]
          .filter((slot) => !isSameEntry(directory, changed, slot))
          .forEach((slot) => this.#lose(slot));
      }
      throw error;
    }
  }

  /** False if someone else came first. */
  *#send(bytes: Uint8Array, tableCode: number): Task<boolean> {
    const { image } = this;
    const differing = image ? piecesThatDiffer(image.bytes, bytes) : [];
    if (!image || differing.length === 0) {
      return true;
    }
    const own = differing.filter((piece) => !isMadeByMaster(piece));
    const sending = this.#volume.changeDirectory(image, own.length > 0 ? own : differing);
    const written = yield* transferring("write", sending, tableCode);
    if (!written) {
      return false;
    }
    if (!sameBytes(written.bytes, bytes)) {
      this.cache.forgetCopies();
    }
    const directory = this.follow(new Directory(bytes, this.geometry), written);
    // A lease does not follow its file to a new name.
    [...this.#leases.files]
      .filter(([slot, { name }]) => directory.fileAt(slot)?.name !== name)
      .forEach(([slot]) => this.#leases.free(slot));
    return true;
  }

  #lose(slot: number): void {
    const name = this.#leases.files.get(slot)?.name ?? "A file";
    this.tell(`${name} is no longer this terminal's to write. Save the work again.`);
    this.cache.forgetCopies();
    this.retire(slot);
  }

  *#namingHolder<Result>(work: Task<Result>): Task<Result> {
    try {
      return yield* work;
    } catch (error) {
      if (isCausedBy(error, DiskCode.held)) {
        this.tell(error.cause.message);
      }
      throw error;
    }
  }
}
