// One CP/M disk: its directory and its room, which other boards and the master's transfers change too.
import { entriesOf } from "#disk-store/formats/cpm/directory";
import { Entry } from "#disk-store/formats/cpm/entry";
import {
  ENTRY_SIZE,
  geometryOf,
  sectorsOfBlock,
  type Geometry,
} from "#disk-store/formats/cpm/geometry";
import { DiskError, isDiskError } from "#disk-store/formats/errors";
import type { LeasedVolume } from "#disk-store/formats/leased-volume";
import {
  sameBytes,
  writeDirectory,
  type DirectoryImage,
  type Volume,
} from "#disk-store/formats/volume";
import { DiskCode, NO_DATA, type Piece } from "#protocol";
import { started, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { Allocation } from "./allocation.ts";
import type { DriveUser } from "./drive-user.ts";
import { OpenFiles } from "./open-files.ts";
import { carryEntries, Listing } from "./scratch-files.ts";
import type { SectorCache } from "./sector-cache.ts";

/** A program that goes on writing is granted twice as many blocks each time. */
const FIRST_GRANT = 16;
const MAX_BLOCKS_PER_GRANT = 64;

export interface DriveOptions {
  readonly geometry?: Geometry;
  /** Another way to the files' sectors, for as long as a program has patched the BIOS. */
  readonly detour?: () => Volume | undefined;
}

export class Drive {
  readonly volume: LeasedVolume;
  readonly user: DriveUser;
  readonly geometry: Geometry;
  readonly allocation: Allocation;
  readonly files: OpenFiles;
  /** The account may only read it, the disk is protected, or a lone writer has it. */
  isReadOnly = false;
  /** The segment has grown under the running program, whose FCBs name blocks that have moved. */
  isRelaid = false;
  /** As last read or written. It is changed only through `update`. */
  listing = new Listing();

  #image: DirectoryImage | undefined;
  #isStale = true;
  #nextGrant = FIRST_GRANT;

  constructor(volume: LeasedVolume, user: DriveUser, options: DriveOptions = {}) {
    this.volume = volume;
    this.user = user;
    this.geometry = options.geometry ?? geometryOf(volume);
    this.allocation = new Allocation(this.geometry);
    this.files = new OpenFiles(this, options.detour);
  }

  get entries(): readonly Entry[] {
    return this.listing.entries;
  }

  /** Of the directory, as last read or written. */
  get version(): number {
    return this.#image?.version ?? 0;
  }

  get cache(): SectorCache {
    return this.files.cache;
  }

  /** Whether `settle` has anything to do. */
  get isUnsettled(): boolean {
    const hasDoubtfulCopies = this.#hasOtherWriters && this.cache.hasCopies;
    return this.cache.hasChanges || hasDoubtfulCopies || this.allocation.spares.length > 0;
  }

  /** For a pause: what was written becomes durable, and what others write next will be seen. */
  *settle(): Task<void> {
    if (this.#hasOtherWriters) {
      this.cache.forgetWhatWasRead();
    }
    yield* this.cache.flush();
    this.#giveBackSpares();
  }

  /** No file is open any more, so the blocks of any that were never closed are free again. */
  endProgram(): void {
    this.cache.dropChanges();
    this.cache.forgetWhatWasRead();
    this.files.closeAll();
    this.files.forgetViews();
    this.allocation.release(() => true);
    this.#giveBackSpares();
    this.isRelaid = false;
  }

  /** The master has said that the directory is at `version`. */
  noteVersion(version: number): void {
    this.#isStale ||= version !== this.version;
  }

  /** Reads the directory, unless it has been read. */
  *logIn(): Task<DirectoryImage> {
    return this.#image && !this.#isStale ? this.#image : yield* this.refresh();
  }

  /** Makes sure of the directory, at the cost of a round trip. */
  *refresh(): Task<DirectoryImage> {
    const image = yield* this.volume.readDirectory(this.#image);
    this.#isStale = false;
    // A writer can change records without changing the directory.
    if (image !== this.#image || this.#hasOtherWriters) {
      this.cache.forgetWhatWasRead();
    }
    if (image !== this.#image) {
      this.#adopt(image, this.listing.scratch);
    }
    return image;
  }

  /**
   * Writes what `plan` makes of `entries`, and asks it again if someone else came first. Undefined if
   * the master refuses, which the user has then been told.
   */
  *update(plan: () => readonly Piece[]): Task<readonly Piece[] | undefined> {
    for (let image = yield* this.logIn(); ; image = yield* this.refresh()) {
      const changes = plan();
      try {
        if (changes.length === 0 || (yield* this.#change(image, changes))) {
          return changes;
        }
      } catch (error) {
        if (!isDiskError(error, DiskCode.directoryFull)) {
          return this.files.explainRefusal(error);
        }
        if (!(yield* this.user.askToMakeRoom())) {
          return undefined;
        }
      }
    }
  }

  /** For a program that writes a record of the directory through the BIOS. */
  *overwriteEntries(index: number, bytes: Uint8Array): Task<void> {
    yield* this.cache.flush();
    for (let image = yield* this.logIn(); ; image = yield* this.refresh()) {
      const directory = image.bytes.slice();
      directory.set(bytes, index * ENTRY_SIZE);
      const written = yield* writeDirectory(this.volume, image, directory);
      if (written) {
        return this.#adopt(written, this.listing.scratch);
      }
    }
  }

  isChangedBy({ index, bytes }: Piece): boolean {
    return !sameBytes(bytes, this.entries[index]?.bytes ?? NO_DATA);
  }

  /** A block of zeros for the file; undefined if the disk is full. */
  *allocate(key: string): Task<number | undefined> {
    do {
      if (this.allocation.spares.length === 0) {
        yield* this.#stockUp();
      }
      const [block] = this.allocation.spares;
      if (block !== undefined) {
        this.allocation.hold(block, key);
        yield* this.cache.fillWithZeros(sectorsOfBlock(this.geometry, block));
        return block;
      }
    } while (yield* this.user.askToMakeRoom());
    return undefined;
  }

  /** The file is gone, so nothing that it had not entered in the directory need be written. */
  discard(key: string): void {
    this.allocation.release((_, owner) => owner === key);
    const spareSectors = this.allocation.spares.flatMap((block) =>
      sectorsOfBlock(this.geometry, block),
    );
    this.cache.drop(spareSectors);
  }

  carry(state: Carrier): void {
    state.fields(this, "isReadOnly", "isRelaid");
    this.#isStale = state.value("isStale", this.#isStale);
    this.#nextGrant = state.value("nextGrant", this.#nextGrant);
    state.fields(this.volume as { hasCompany: boolean }, "hasCompany");
    const image = state.value("image", this.#image);
    const scratch = carryEntries(state, "scratch", this.listing.scratch);
    if (state.isRestoring && image) {
      this.#adopt(image, scratch);
    }
    state.parts({ allocation: this.allocation, files: this.files });
  }

  *#stockUp(): Task<void> {
    const granting = started(this.volume.grant(this.#nextGrant));
    // The directory, as last read, may have those blocks in a file.
    yield* this.refresh();
    this.allocation.addGranted(yield* granting);
    this.#nextGrant = Math.min(2 * this.#nextGrant, MAX_BLOCKS_PER_GRANT);
  }

  get #hasOtherWriters(): boolean {
    return this.isReadOnly || this.volume.hasCompany;
  }

  *#change(image: DirectoryImage, changes: readonly Piece[]): Task<boolean> {
    const { pieces, scratch } = this.listing.divide(changes);
    if (pieces.length === 0) {
      this.#adopt(image, scratch);
      return true;
    }
    // Records go first, so that no entry ever names a block that does not hold them yet.
    yield* this.cache.flush();
    if (pieces.some(({ bytes }) => this.#listsSpoiltBlocks(new Entry(bytes)))) {
      throw new DiskError(DiskCode.notLeased);
    }
    const written = yield* this.volume.changeDirectory(image, pieces);
    if (written) {
      if (this.listing.differencesFrom(written.bytes) > pieces.length) {
        this.cache.forgetWhatWasRead();
      }
      this.#adopt(written, scratch);
    }
    return written !== undefined;
  }

  #listsSpoiltBlocks(entry: Entry): boolean {
    const blocks = entry.isFile ? entry.blocks(this.geometry) : [];
    const owners = blocks.flatMap((block) => this.allocation.ownerOf(block) ?? []);
    return owners.some((key) => this.files.isSpoilt(key));
  }

  #adopt(image: DirectoryImage, scratch: readonly Entry[]): void {
    const onDisk = entriesOf(image.bytes).slice(0, this.geometry.entries);
    this.#image = image;
    this.listing = new Listing(onDisk, scratch);
    this.allocation.follow(onDisk, scratch);
  }

  #giveBackSpares(): void {
    this.volume.giveBack(this.allocation.takeSpares());
    this.#nextGrant = FIRST_GRANT;
  }
}
