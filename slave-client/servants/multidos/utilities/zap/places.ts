// A run of sectors on a disk, as ZAP and LO ask for it. A sector is counted from track 0.
import { sectorsPerCylinder, type Disk } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { askKey, Cancelled, ENTER } from "../../dialogue.ts";
import type { Session } from "../../session.ts";
import { askDriveKey } from "../disk-questions.ts";
import { openDisk } from "../open-disks.ts";
import { askNumber } from "./queries.ts";

/** Its questions fill it in, and may be asked again. */
export class SectorPlace {
  drive = 0;
  track = 0;
  sector = 0;
  readonly #session: Session;
  readonly #open: typeof openDisk;
  #disk: Disk | undefined;

  constructor(session: Session, open = openDisk) {
    this.#session = session;
    this.#open = open;
  }

  get disk(): Disk {
    if (!this.#disk) {
      throw new Error("No drive has been asked for.");
    }
    return this.#disk;
  }

  get perTrack(): number {
    return sectorsPerCylinder(this.disk.geometry);
  }

  /** From here to the end of the disk. */
  get sectorsLeft(): number {
    const { granules, sectorsPerGranule } = this.disk.geometry;
    return granules * sectorsPerGranule - (this.track * this.perTrack + this.sector);
  }

  /** A disk's last track may be a short one. */
  get sectorsOnTrack(): number {
    return Math.min(this.perTrack, this.sector + this.sectorsLeft);
  }

  *askDrive(prompt = "Drive "): Task<void> {
    this.drive = yield* askDriveKey(this.#session, prompt);
    this.#disk = yield* this.#open(this.#session, this.drive);
  }

  *askTrack(prompt = "Track"): Task<void> {
    this.track = yield* askNumber(this.#session, prompt, 0, this.disk.geometry.cylinders - 1);
    this.sector = 0;
  }

  *askSector(): Task<void> {
    this.sector = yield* askNumber(this.#session, "Sector", 0, this.sectorsOnTrack - 1);
  }

  /** It stays where it is rather than leave the disk. */
  move(sectors: number): void {
    const wanted = this.track * this.perTrack + this.sector + sectors;
    if (wanted >= 0 && sectors < this.sectorsLeft) {
      this.track = Math.floor(wanted / this.perTrack);
      this.sector = wanted % this.perTrack;
    }
  }

  /** Not from a cache, since another board may have written there. */
  *read(count = 1): Task<Uint8Array> {
    yield* this.disk.refresh();
    return yield* this.disk.readSectors(this.track, this.sector, count);
  }

  write(data: Uint8Array): Task<void> {
    return this.disk.writeSectors(this.track, this.sector, data);
  }

  /** Anything but Y cancels. */
  *confirm(what: string): Task<void> {
    if (
      (yield* askKey(this.#session, `${what} on drive ${this.drive} (N/Y)? `, `NY${ENTER}`)) !== "Y"
    ) {
      throw new Cancelled();
    }
  }
}
