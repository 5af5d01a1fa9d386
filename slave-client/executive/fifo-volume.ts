import { DiskError, isDiskError } from "#disk-store/formats/errors";
import type { DirectoryImage, Volume } from "#disk-store/formats/volume";
import {
  diskAccess,
  DiskCode,
  DiskOperation,
  DOUBLE_DENSITY,
  driveStatus,
  guardedWrite,
  SECTOR_SIZE,
} from "#protocol";
import type { Task } from "#task";
import type { MasterLink } from "../board/master-link.ts";
import { checkAnswer, transferSectors } from "./sector-transfer.ts";

export interface VolumeEvents {
  directoryRead(bytes: Uint8Array): void;
  /** An operator has grown the segment. Says whether its files are still where they were. */
  grown(): Task<boolean>;
}

const NO_EVENTS: VolumeEvents = {
  directoryRead: () => undefined,
  *grown() {
    return false;
  },
};

/** A logical drive, reached sector by sector through Command 1. It keeps no copy of anything. */
export class FifoVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #link: MasterLink;
  readonly #logicalDrive: number;
  readonly #events: VolumeEvents;

  constructor(
    link: MasterLink,
    logicalDrive: number,
    size: Pick<Volume, "sectors" | "directorySectors">,
    events: VolumeEvents = NO_EVENTS,
  ) {
    this.#events = events;
    this.#link = link;
    this.#logicalDrive = logicalDrive | DOUBLE_DENSITY;
    this.sectors = size.sectors;
    this.directorySectors = size.directorySectors;
  }

  read(address: number, count: number): Task<Uint8Array> {
    return this.#transfer(address, count);
  }

  *write(address: number, data: Uint8Array): Task<void> {
    yield* this.#transfer(address, data.length / SECTOR_SIZE, data.slice());
  }

  readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    return this.#followingGrowth(() => this.#readDirectory(known));
  }

  *#readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    // The version is asked for first: if the directory changes under the reads, it is the older one.
    const status = this.#link.submit({
      command: driveStatus.create({ logicalDrive: this.#logicalDrive }),
    });
    const early = known ? undefined : yield* this.read(0, this.directorySectors);
    const { error, directoryVersion: version } = driveStatus.read(
      (yield* this.#link.answerTo(status)).command,
    );
    if (error) {
      throw new DiskError(error);
    }
    if (known?.version === version) {
      return known;
    }
    const bytes = early ?? (yield* this.read(0, this.directorySectors));
    this.#events.directoryRead(bytes);
    return { version, bytes };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    const command = guardedWrite.create({
      operation: DiskOperation.write,
      logicalDrive: this.#logicalDrive,
      count: sector.length / SECTOR_SIZE,
      diskAddress: address,
      directoryVersion: version,
    });
    const answer = yield* this.#link.exchange(command, sector.slice());
    const { error, directoryVersion } = guardedWrite.read(answer.command);
    if (error === DiskCode.segmentGrown && (yield* this.#events.grown())) {
      return undefined;
    }
    if (error === DiskCode.directoryChanged) {
      return undefined;
    }
    checkAnswer(answer);
    return directoryVersion;
  }

  /** Leaves the volume empty, with a blank directory. */
  *initialise(): Task<void> {
    const command = diskAccess.create({
      operation: DiskOperation.initialiseDouble,
      logicalDrive: this.#logicalDrive,
    });
    checkAnswer(yield* this.#link.exchange(command));
  }

  #transfer(address: number, count: number, data?: Uint8Array): Task<Uint8Array> {
    const logicalDrive = this.#logicalDrive;
    return this.#followingGrowth(() =>
      transferSectors(this.#link, this, { address, count, data }, (fields) =>
        diskAccess.create({ ...fields, logicalDrive }),
      ),
    );
  }

  *#followingGrowth<Result>(work: () => Task<Result>): Task<Result> {
    try {
      return yield* work();
    } catch (error) {
      if (!isDiskError(error, DiskCode.segmentGrown) || !(yield* this.#events.grown())) {
        throw error;
      }
      return yield* work();
    }
  }
}
