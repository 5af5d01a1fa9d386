// What the BDOS remembers between calls: the current drive and user, and which drives are in use.
import { isDiskError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Bios } from "../bios/bios.ts";
import type { Mount, Mounts } from "../bios/mounts.ts";
import { BdosError } from "../files/errors.ts";
import type { Fcb } from "../files/fcb.ts";
import { UserArea } from "../files/user-area.ts";
import { Address } from "../memory-map.ts";

const ALL_DRIVES = 0xffff;
/** Of an FCB's first byte. With all of them set, as in "?", the current drive is meant. */
const DRIVE_BITS = 0x1f;

type Work<Result> = (area: UserArea, mount: Mount) => Task<Result>;

export class DiskSystem {
  currentDrive = 0;
  user = 0;
  dma: number = Address.defaultDma;
  /** The drive that an error would be about. */
  activeDrive = 0;
  /** A drive that call 14 could not find, and that no error has been shown for yet. */
  missingDrive: number | undefined;
  /** A bit for each drive, A: the lowest. */
  loginVector = 0;
  /** Call 18 reads the FCB again, since programs change it between searches. */
  search: { readonly address: number; next: number } | undefined;

  /** Whether each name is first made one that a folder on the host can hold. */
  keepsToHostNames = false;

  readonly mounts: Mounts;
  readonly bios: Bios;
  #protectedDrives = 0;

  constructor(mounts: Mounts, bios: Bios) {
    this.mounts = mounts;
    this.bios = bios;
  }

  /** A:, unless a menu has put something else on logical drive 1. */
  get firstDrive(): number {
    return this.mounts.segmentDrives[0] ?? 0;
  }

  get readOnlyVector(): number {
    return this.mounts
      .all()
      .filter(([, mount]) => mount.drive.isReadOnly)
      .reduce((vector, [drive]) => vector | (1 << drive), this.#protectedDrives);
  }

  driveOf(fcb: Fcb): number {
    const code = fcb.drive & DRIVE_BITS;
    return code === 0 || code === DRIVE_BITS ? this.currentDrive : code - 1;
  }

  setDma(address: number): void {
    this.dma = address;
    this.bios.place.dma = address;
  }

  /** Whether an error is owed for `missingDrive`. It is about that drive, and owed only once. */
  takeMissingDrive(): boolean {
    const drive = this.missingDrive;
    this.missingDrive = undefined;
    this.activeDrive = drive ?? this.activeDrive;
    return drive !== undefined;
  }

  /** By call 28. */
  isProtected(drive: number): boolean {
    return (this.#protectedDrives & (1 << drive)) !== 0;
  }

  protect(drive: number): void {
    this.#protectedDrives |= 1 << drive;
  }

  /** Logs the drive in, does some work on it, and shows the outcome in memory. */
  *use<Result>(drive: number, work: Work<Result>): Task<Result> {
    try {
      return yield* this.#use(drive, work);
    } catch (error) {
      const isWorthRepeating = isDiskError(error, DiskCode.segmentGrown)
        ? yield* this.mounts.followGrowth()
        : error instanceof BdosError &&
          error.fault === "R/O" &&
          (yield* this.mounts.hasBecomeWritable(drive));
      if (!isWorthRepeating) {
        throw error;
      }
      return yield* this.#use(drive, work);
    }
  }

  *#use<Result>(drive: number, work: Work<Result>): Task<Result> {
    this.activeDrive = drive;
    const mount = yield* this.mounts.find(drive);
    if (!mount) {
      throw new BdosError("Select");
    }
    yield* mount.drive.logIn();
    this.loginVector |= 1 << drive;
    this.bios.place.drive = drive;
    const area = new UserArea(mount.drive, this.user, this.isProtected(drive));
    const result = yield* work(area, mount);
    this.mounts.publish(mount);
    return result;
  }

  /** Files that are open keep their blocks, which CP/M would hand out a second time. */
  *resetDrives(vector = ALL_DRIVES): Task<void> {
    this.loginVector &= ~vector;
    this.#protectedDrives &= ~vector;
    for (const [drive, mount] of this.mounts.all()) {
      if (vector & (1 << drive)) {
        this.activeDrive = drive;
        yield* mount.drive.settle();
      }
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "keepsToHostNames");
    state.fields(
      this,
      "currentDrive",
      "user",
      "dma",
      "activeDrive",
      "missingDrive",
      "loginVector",
      "search",
    );
    this.#protectedDrives = state.value("protectedDrives", this.#protectedDrives);
    state.parts({ mounts: this.mounts });
  }
}
