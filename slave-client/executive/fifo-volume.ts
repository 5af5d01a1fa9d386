import { DiskError } from "#disk-store/formats/errors";
import { sectorOf, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import {
  CARRY,
  diskAccess,
  DiskCode,
  DiskOperation,
  DOUBLE_DENSITY,
  driveStatus,
  guardedWrite,
  SECTOR_SIZE,
  type Frame,
} from "#protocol";
import type { Task } from "#task";
import type { MasterLink } from "../board/master-link.ts";

/** Command 1 counts its sectors in a byte. */
const MAX_SECTORS_AT_ONCE = 255;

function checkAnswer({ command }: Frame): void {
  const { flags, error } = diskAccess.read(command);
  if (flags & CARRY) {
    throw new DiskError(error);
  }
}

/** A logical drive, reached sector by sector through Command 1. It keeps no copy of anything. */
export class FifoVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #link: MasterLink;
  readonly #logicalDrive: number;
  readonly #onDirectory: ((bytes: Uint8Array) => void) | undefined;

  constructor(
    link: MasterLink,
    logicalDrive: number,
    size: Pick<Volume, "sectors" | "directorySectors">,
    onDirectory?: (bytes: Uint8Array) => void,
  ) {
    this.#onDirectory = onDirectory;
    this.#link = link;
    this.#logicalDrive = logicalDrive | DOUBLE_DENSITY;
    this.sectors = size.sectors;
    this.directorySectors = size.directorySectors;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    const data = new Uint8Array(count * SECTOR_SIZE);
    const answers = yield* this.#transfer(address, count);
    answers.forEach((answer, index) => sectorOf(data, index).set(answer.data));
    return data;
  }

  *write(address: number, data: Uint8Array): Task<void> {
    yield* this.#transfer(address, data.length / SECTOR_SIZE, data.slice());
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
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
    this.#onDirectory?.(bytes);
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

  *#transfer(address: number, count: number, data?: Uint8Array): Task<Frame[]> {
    // Checked here too, so that a transfer that runs off the end writes nothing at all.
    if (address < 0 || address + count > this.sectors) {
      throw new DiskError(DiskCode.fileError);
    }
    const answers: Frame[] = [];
    for (let first = 0; first < count; first += MAX_SECTORS_AT_ONCE) {
      const length = Math.min(count - first, MAX_SECTORS_AT_ONCE);
      const requests = Array.from({ length }, (_, index) => ({
        command: diskAccess.create({
          operation: data ? DiskOperation.write : DiskOperation.read,
          logicalDrive: this.#logicalDrive,
          count: length - index,
          diskAddress: address + first + index,
        }),
        data: data && sectorOf(data, first + index),
      }));
      const batch = yield* this.#link.exchangeAll(requests);
      batch.forEach(checkAnswer);
      answers.push(...batch);
    }
    return answers;
  }
}
