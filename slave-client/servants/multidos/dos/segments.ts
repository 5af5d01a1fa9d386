// The slave's logical drives that hold MULTIDOS disks, as physical drives 0 to 6.
import { DiskError } from "#disk-store/formats/errors";
import { Disk, DosError, isCausedBy } from "#disk-store/formats/multidos/index";
import { DiskCode, FLOPPY_DRIVES, LOGICAL_DRIVES, makeHome } from "#protocol";
import { together, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { DriveStyle } from "../../../executive/assign-command.ts";
import { assignUsualDrives } from "../../../executive/boot.ts";
import type { Executive } from "../../../executive/executive.ts";
import type { DriveStatus } from "../../../executive/logical-drives.ts";
import type { SharedVolume } from "../../../executive/shared-volume.ts";
import { carryDisk } from "./own-disks.ts";
import { whileAssigned } from "./while-assigned.ts";

export const PHYSICAL_DRIVES = LOGICAL_DRIVES.map((logicalDrive) => logicalDrive - 1);

export const DRIVE_STYLE: DriveStyle = {
  kind: "multidos",
  segmentsPerLine: 6,
  label: (logicalDrive) => `:${logicalDrive - 1}`,
};

function* ignoringFailure(task: Task<unknown>): Task<void> {
  try {
    yield* task;
  } catch (error) {
    if (!(error instanceof DiskError || error instanceof DosError)) {
      throw error;
    }
  }
}

/** All that it takes to mount a disk again. */
interface Origin {
  readonly physical: number;
  readonly place: string;
  readonly name: string;
  readonly sectors: number;
  readonly directorySectors: number;
}

interface Mount {
  readonly origin: Origin;
  readonly shared: SharedVolume;
  readonly disk: Disk;
  readonly isAssigned: () => boolean;
}

export class Segments {
  readonly #executive: Executive;
  readonly #tell: (text: string) => void;
  /** By place, so that a segment on two drives is still one disk. */
  readonly #mounts = new Map<string, Mount>();

  constructor(executive: Executive, tell: (text: string) => void) {
    this.#tell = tell;
    this.#executive = executive;
  }

  /** Undefined unless the drive holds a MULTIDOS disk. */
  statusOf(physical: number): DriveStatus | undefined {
    const status = this.#executive.drives.status(physical + 1);
    return status?.kind === "multidos" ? status : undefined;
  }

  /** A drive counts even while it is empty or locked, since it may come to hold one. */
  isThere(physical: number): boolean {
    return this.statusOf(physical) !== undefined || this.#mayChange(physical);
  }

  /** The account's home and the shared segment, unless a menu option has chosen others. */
  *assignUsual(): Task<void> {
    const { machine } = this.#executive;
    if (PHYSICAL_DRIVES.some((physical) => this.statusOf(physical))) {
      return;
    }
    // Its answer is not awaited: if there is a home now, the SEGMENT file has it.
    machine.link.submit({ command: makeHome.create({ kind: "T" }) });
    yield* assignUsualDrives(this.#executive, "multidos");
  }

  *diskIn(physical: number): Task<Disk | undefined> {
    const { drives } = this.#executive;
    if (!this.statusOf(physical) && this.#mayChange(physical)) {
      yield* ignoringFailure(drives.refresh(physical + 1));
    }
    const place = this.#placeOf(physical);
    if (place === undefined) {
      return undefined;
    }
    if (!this.#mounts.get(place)?.isAssigned()) {
      yield* ignoringFailure(this.#mount(physical, place));
    }
    const mount = this.#mounts.get(place);
    return mount?.isAssigned() ? mount.disk : undefined;
  }

  /** Asks whether disks that could only be read can now be written. */
  *reviewReadOnly(): Task<void> {
    const { drives } = this.#executive;
    const readOnly = PHYSICAL_DRIVES.filter((physical) => this.statusOf(physical)?.readOnly);
    yield* together(readOnly.map((physical) => ignoringFailure(drives.refresh(physical + 1))));
  }

  /** Looks at the disk that `find` gives, which is a new one if an operator has grown its segment. */
  *refresh(find: () => Task<Disk>): Task<Disk> {
    try {
      yield* (yield* find()).refresh();
    } catch (error) {
      if (!isCausedBy(error, DiskCode.segmentGrown)) {
        throw error;
      }
      yield* this.#executive.drives.catchUp();
      yield* (yield* find()).refresh();
    }
    return yield* find();
  }

  /** A resident program that goes on writing a file takes its lease again. */
  *releaseFiles(): Task<void> {
    yield* this.settle();
    this.#mounts.forEach(({ disk }) => disk.releaseFiles());
  }

  /** What cannot be written now is reported when its file is closed. */
  *settle(): Task<void> {
    for (const [place, { disk, isAssigned }] of this.#mounts) {
      if (!isAssigned()) {
        this.#mounts.delete(place);
      } else if (disk.hasChanges) {
        yield* ignoringFailure(disk.flush());
      }
    }
  }

  get disks(): Disk[] {
    return [...this.#mounts.values()].map(({ disk }) => disk);
  }

  carry(state: Carrier): void {
    state.objectsIn("mounts", this.#mounts, (own, existing) => {
      const origin = own.given("origin", existing?.origin);
      const mount = existing ?? this.#mountOf(origin);
      carryDisk(own, "disk", existing?.disk, () => mount.disk);
      own.fields(mount.shared, "hasCompany");
      return mount;
    });
  }

  *#mount(physical: number, place: string): Task<void> {
    const { sectors, directorySectors } = yield* this.#executive.drives.open(physical + 1);
    const name = this.statusOf(physical)?.segmentName ?? "";
    this.#mounts.set(place, this.#mountOf({ physical, place, name, sectors, directorySectors }));
  }

  #mountOf(origin: Origin): Mount {
    const { physical, place, name } = origin;
    const isAssigned = (): boolean => this.#placeOf(physical) === place;
    const shared = this.#executive.drives.sharedVolumeOf(physical + 1, origin);
    const volume = whileAssigned(shared, isAssigned);
    const sharing = { volume, tell: this.#tell };
    return { origin, shared, disk: new Disk(volume, { label: { name }, sharing }), isAssigned };
  }

  #mayChange(physical: number): boolean {
    const { drives } = this.#executive;
    const entry = drives.entry(physical + 1);
    return !!entry && (FLOPPY_DRIVES.includes(entry.drive) || !drives.status(physical + 1));
  }

  #placeOf(physical: number): string | undefined {
    const entry = this.#executive.drives.entry(physical + 1);
    const status = this.statusOf(physical);
    return entry && status && `${entry.drive}/${entry.offset}/${status.sectors}`;
  }
}
