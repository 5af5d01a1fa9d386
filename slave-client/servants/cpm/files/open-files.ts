// The files that a board has open on one drive: its leases on those that it writes, its views of those
// that it reads, and the way to their records.
import type { Entry } from "#disk-store/formats/cpm/entry";
import { RECORD_SIZE, RECORDS_PER_SECTOR, type Geometry } from "#disk-store/formats/cpm/geometry";
import { DiskError, isDiskError } from "#disk-store/formats/errors";
import type { FileMode, LeasedVolume } from "#disk-store/formats/leased-volume";
import type { Volume } from "#disk-store/formats/volume";
import { DiskCode, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Allocation } from "./allocation.ts";
import type { DriveUser } from "./drive-user.ts";
import { FileView, FileViews } from "./file-views.ts";
import { carryEntries, type Listing } from "./scratch-files.ts";
import { SectorCache } from "./sector-cache.ts";

/** Many programs never close their files. This is half of what the master allows. */
const MOST_LEASES = 128;
const ALL_RECORDS = (1 << RECORDS_PER_SECTOR) - 1;

const LEASE_LOST =
  "This terminal no longer has the file that it was writing. Save under another name.";
const FILE_GONE = "The file that was being read has been erased or replaced. Open it again.";

/** The drive, as its open files need it. */
interface Disk {
  readonly volume: LeasedVolume;
  readonly user: DriveUser;
  readonly geometry: Geometry;
  readonly allocation: Allocation;
  readonly listing: Listing;
  readonly version: number;
  refresh(): Task<unknown>;
}

export class OpenFiles {
  readonly cache: SectorCache;

  readonly #disk: Disk;
  readonly #detour: () => Volume | undefined;
  readonly #views = new FileViews();
  /** By key, oldest first. */
  readonly #leases = new Map<string, FileMode>();
  /** Files that have lost records with their leases, until they are opened or made again. */
  readonly #spoilt = new Set<string>();

  constructor(disk: Disk, detour: () => Volume | undefined = () => undefined) {
    this.#disk = disk;
    this.#detour = detour;
    this.cache = this.#cacheFor(undefined);
  }

  /** Whether the board may write to the file without asking. */
  isOwn(key: string): boolean {
    return this.#leases.has(key) || this.#disk.listing.isScratch(key);
  }

  isShared(key: string): boolean {
    return this.#leases.get(key) === "share";
  }

  isSpoilt(key: string): boolean {
    return this.#spoilt.has(key);
  }

  /** The program has the file as the directory has it now. */
  noteOpened(key: string): void {
    const { listing, geometry, version } = this.#disk;
    this.#views.add(new FileView(key, listing.entries, geometry, version), listing.entries);
    if (this.#spoilt.has(key) && !listing.isScratch(key)) {
      this.abandon(key);
    }
  }

  /** Undefined if the directory itself is what the FCB should follow. */
  viewFor(key: string, fcb?: Entry): FileView | undefined {
    const block = fcb?.blocks(this.#disk.geometry).find(Boolean);
    return this.isOwn(key) ? undefined : this.#views.find(key, block);
  }

  /** False if the master refuses, which the user has then been told. */
  *take(key: string, mode: FileMode): Task<boolean> {
    const earlier = this.#leases.get(key);
    // Noted first, so that it is freed even if a fault ends the call before the answer comes.
    this.#leases.set(key, mode);
    try {
      yield* this.#disk.volume.takeFile(key, mode);
      return true;
    } catch (error) {
      if (earlier) {
        this.#leases.set(key, earlier);
      } else {
        this.#leases.delete(key);
      }
      this.explainRefusal(error);
      return false;
    }
  }

  /** Before a new lease. The file that gives way is leased again at its next write. */
  *makeRoomForLease(): Task<void> {
    const [oldest] = [...this.#leases].find(([, mode]) => mode === "write") ?? [];
    if (oldest !== undefined && this.#leases.size >= MOST_LEASES) {
      yield* this.cache.flush();
      this.close(oldest);
    }
  }

  /** Nothing of the file may be left to write. */
  close(key: string): void {
    if (this.#leases.has(key) && !this.#spoilt.has(key)) {
      this.abandon(key);
      this.noteOpened(key);
    }
  }

  closeAll(): void {
    [...this.#leases.keys()].forEach((key) => this.close(key));
  }

  noteMade(key: string): void {
    this.#spoilt.delete(key);
  }

  /** This board has erased or renamed the file. */
  noteGone(key: string): void {
    this.#views.giveUp(key);
    this.abandon(key);
  }

  /** For a warm boot. */
  forgetViews(): void {
    [...this.#leases.keys()].forEach((key) => this.abandon(key));
    this.#views.clear();
  }

  /** `run` gives the number of records, from this one on, that are worth fetching with it. */
  read(view: FileView | undefined, record: number, run: () => number): Task<Uint8Array> {
    if (view && !view.isCurrentIn(this.#disk.listing.entries)) {
      view.cache ??= this.#cacheFor(view);
      return view.cache.read(record, run);
    }
    return this.cache.read(record, run, (address, count) => this.#fetch(view, address, count));
  }

  /** Writes one record at once, and leaves the rest of its sector to whoever else has the file. */
  *writeThrough(record: number, data: Uint8Array): Task<void> {
    const place = record % RECORDS_PER_SECTOR;
    const sector = new Uint8Array(SECTOR_SIZE);
    sector.set(data, place * RECORD_SIZE);
    const address = Math.floor(record / RECORDS_PER_SECTOR);
    this.cache.drop([address]);
    yield* this.#disk.volume.writeLeased(address, sector, ALL_RECORDS & ~(1 << place));
  }

  /** Tells the user of a refusal that has to do with leases, and throws anything else. */
  explainRefusal(error: unknown): undefined {
    if (!isDiskError(error, DiskCode.held, DiskCode.notLeased, DiskCode.tooManyLeases)) {
      throw error;
    }
    this.#disk.user.tell(error.code === DiskCode.notLeased ? LEASE_LOST : error.message);
    return undefined;
  }

  failAsGone(): never {
    this.#disk.user.tell(FILE_GONE);
    throw new DiskError(DiskCode.fileGone);
  }

  /** Frees the lease, and leaves the views as they are. */
  abandon(key: string): void {
    this.#spoilt.delete(key);
    if (this.#leases.delete(key)) {
      this.#disk.volume.freeFile(key);
    }
  }

  carry(state: Carrier): void {
    state.contents("leases", this.#leases);
    state.contents("spoilt", this.#spoilt);
    state.parts({ cache: this.cache });
    this.#views.carry(state, (own, existing) => {
      const key = own.given("key", existing?.key);
      const entries = carryEntries(own, "entries", existing?.entries);
      const view = existing ?? new FileView(key, entries, this.#disk.geometry, 0);
      own.fields(view, "version", "isGivenUp");
      view.cache = own.object("cache", view.cache, (cacheState, cache = this.#cacheFor(view)) => {
        cache.carry(cacheState);
        return cache;
      });
      return view;
    });
  }

  #cacheFor(view: FileView | undefined): SectorCache {
    return new SectorCache({
      sectors: this.#disk.volume.sectors,
      read: (address, count) => this.#fetch(view, address, count),
      write: (address, data) => this.#store(address, data),
    });
  }

  *#fetch(view: FileView | undefined, address: number, count: number): Task<Uint8Array> {
    const disk = this.#disk;
    for (;;) {
      try {
        const version = view?.version ?? disk.version;
        return yield* (
          this.#detour()?.read(address, count) ?? disk.volume.readAsOf(address, count, version)
        );
      } catch (error) {
        if (!isDiskError(error, DiskCode.fileGone, DiskCode.versionForgotten)) {
          throw error;
        }
        yield* disk.refresh();
        if (error.code === DiskCode.fileGone || view?.isCurrentIn(disk.listing.entries) === false) {
          this.failAsGone();
        }
        if (view) {
          view.version = disk.version;
        }
      }
    }
  }

  /** Records that the master will never take are dropped, so that they hold up no other file's. */
  *#store(address: number, data: Uint8Array): Task<void> {
    const { volume, geometry, allocation } = this.#disk;
    try {
      yield* this.#detour()?.write(address, data) ?? volume.writeLeased(address, data);
    } catch (error) {
      this.explainRefusal(error);
      for (let sector = address; sector < address + data.length / SECTOR_SIZE; sector++) {
        this.#spoilt.add(allocation.ownerOf(Math.floor(sector / geometry.sectorsPerBlock)) ?? "");
      }
    }
  }
}
