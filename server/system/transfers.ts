// Files in and out of segments, on an account's behalf, while boards go on using them.
import { toProgramText } from "#disk-store/formats/bazic/program-text";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { FileType } from "#disk-store/formats/microdoz/directory";
import { SEGMENT_FILE_NAME, SYSTEM_SEGMENT, type Segment } from "#disk-store/formats/segment-file";
import type {
  FileInfo,
  FileName,
  Imported,
  ImportOptions,
  SegmentFormat,
} from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import { toHostText } from "#disk-store/formats/text";
import { sameBytes, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import { runNow, type Task } from "#task";
import type { Account } from "../accounts/accounts.ts";
import { requireSegment } from "../master/segments/making.ts";
import { nameSlaves } from "../master/slave.ts";
import { makeWayAmong, makeWayForTransfer } from "../master/sleep/right-of-way.ts";
import type { MasterState } from "../master/state.ts";
import { carryOut, type Standing, type WritePlan } from "./write-plan.ts";

/** Reading more would keep terminals waiting, and a segment has fewer such files than snapshots. */
const MOST_BYTES_COMPARED = 1024 * 1024;

export type PutOptions = Omit<ImportOptions, "busySectors" | "now">;

export interface DownloadOptions {
  readonly user?: number;
  /** Gives the host's text: a baZic program's listing, or any other file with the host's line ends. */
  readonly text?: boolean;
  /** Gives a baZic program's listing, and any other file as it is. */
  readonly listing?: boolean;
}

export interface HostFile {
  readonly hostName: string;
  readonly data: Uint8Array;
}

/** The files of a segment, or of a snapshot of one, for reading. */
export class ReadableFiles {
  readonly segment: Segment;
  readonly volume: Volume;
  protected readonly format: SegmentFormat;
  /** Kept for a batch, in which every file is looked up. */
  #listing: { directory: DirectoryImage; files: FileInfo[] } | undefined;

  constructor(segment: Segment, volume: Volume) {
    this.segment = segment;
    this.volume = volume;
    this.format = formatOf(segment.kind);
  }

  list(): FileInfo[] {
    const directory = runNow(this.volume.readDirectory(this.#listing?.directory));
    if (this.#listing?.directory !== directory) {
      this.#listing = { directory, files: runNow(this.format.list(this.volume)) };
    }
    return [...this.#listing.files];
  }

  get(name: string, user?: number): Uint8Array {
    return runNow(this.format.exportFile(this.volume, name, user));
  }

  /** By its name on the segment, or else by the name that it had on the host. */
  find(name: string, user = 0): FileInfo | undefined {
    const files = this.list().filter((file) => (file.user ?? user) === user);
    return (
      files.find((file) => file.name === name) ??
      files.find((file) => file.name === this.format.nameFor(name))
    );
  }

  require(name: string, user?: number): FileInfo {
    const file = this.find(name, user);
    if (!file) {
      throw new RefusedError("missing", `There is no file ${name}.`);
    }
    return file;
  }

  /** The file under the name that it should have on the host. */
  download(name: string, { user, text, listing }: DownloadOptions): HostFile {
    const file = this.require(name, user);
    const data = this.get(file.name, user);
    const isListed = (text || listing) && file.type === FileType.bazicProgram;
    const converted =
      (isListed ? toProgramText(data) : undefined) ??
      (text ? this.#hostTextOf(data, file) : undefined);
    return {
      hostName: this.format.hostNameFor(file),
      data: converted === undefined ? data : Buffer.from(converted),
    };
  }

  #hostTextOf(data: Uint8Array, { name }: FileInfo): string {
    return this.format.hostTextOf?.(data, name) ?? toHostText(data);
  }
}

export function filesOfSnapshot(master: MasterState, snapshot: Snapshot): ReadableFiles {
  return new ReadableFiles(snapshot.segment, master.snapshots.volume(snapshot));
}

/**
 * One account's way to the files of one segment. Every failure is a refusal or a `DiskError`.
 * All of a change is durable on return, or nothing has changed.
 */
export class SegmentFiles extends ReadableFiles {
  readonly #master: MasterState;
  readonly #account: Account;

  constructor(master: MasterState, account: Account, segmentName: string) {
    const segment = requireSegment(master, segmentName);
    if (master.diskTables.rightOfAccount(account, segment) === "none") {
      throw new RefusedError("forbidden", `${segment.name} is not open to ${account.name}.`);
    }
    super(segment, master.disks.volume(segment, account));
    this.#master = master;
    this.#account = account;
  }

  /** What a thread needs to work out a `plan` for `put` or `restore`. */
  standing(): Standing {
    const inUse = this.#master.outsideWrites.sectorsInUse(this.segment);
    return {
      segment: this.segment,
      directory: runNow(this.volume.readDirectory()).bytes,
      busySectors: inUse && new Set([...inUse.busy, ...inUse.wanted]),
    };
  }

  put(hostName: string, data: Uint8Array, options: PutOptions, plan?: WritePlan): Imported {
    const name = { name: this.format.nameFor(hostName), user: options.user };
    const now = this.#master.clock.read();
    return this.#change(name, options.replace ? "replaced" : undefined, (busySectors) =>
      carryOut(
        plan,
        this.volume,
        busySectors,
        this.format.importFile(this.volume, hostName, data, { ...options, busySectors, now }),
      ),
    );
  }

  delete(name: string, user?: number): void {
    const file = this.require(name, user);
    const { volume, format } = this;
    this.#change(file, "deleted", function* () {
      return { freedSectors: yield* format.upkeep.deleteFile(volume, file) };
    });
  }

  /** Brings one file back from a snapshot, in place of any of its name. */
  restore(
    snapshot: Snapshot,
    name: string,
    user?: number,
    source = filesOfSnapshot(this.#master, snapshot),
    plan?: WritePlan,
  ): Imported {
    const file = source.require(name, user);
    if (source.segment.kind !== this.segment.kind) {
      throw new RefusedError(
        "invalid",
        `${this.segment.name} is no longer a ${source.segment.kind} segment.`,
      );
    }
    return this.copyIn(source.volume, file, plan);
  }

  /** Copies a file, with its attributes, from a volume of the same kind, in place of any of its name. */
  copyIn(source: Volume, file: FileName, plan?: WritePlan): Imported {
    return this.#change(file, "restored", (busySectors) =>
      carryOut(
        plan,
        this.volume,
        busySectors,
        this.format.upkeep.copyFile(source, this.volume, file, busySectors),
      ),
    );
  }

  /** Makes several changes as one: if `work` throws, none of them stands. */
  together<Result>(work: () => Result): Result {
    this.checkWritable();
    return this.#master.snapshots.sparing(work);
  }

  checkWritable(): void {
    makeWayForTransfer(this.#master, this.#account, this.segment);
    this.#master.outsideWrites.checkTransfer(this.#account, this.segment);
  }

  /** `fate` is what becomes of a file that has the name already; undefined if it is left alone. */
  #change<Result extends Pick<Imported, "freedSectors">>(
    name: FileName,
    fate: string | undefined,
    work: (busySectors: ReadonlySet<number> | undefined) => Task<Result>,
  ): Result {
    const { segment } = this;
    if (segment.name === SYSTEM_SEGMENT.name && name.name === SEGMENT_FILE_NAME) {
      throw new RefusedError(
        "forbidden",
        "The SEGMENT file records every segment, and is not replaced by a transfer.",
      );
    }
    const { outsideWrites } = this.#master;
    return this.together(() => {
      const old = fate === undefined ? undefined : this.find(name.name, name.user);
      if (old) {
        outsideWrites.clearFile(segment, old);
        this.#checkClosed(old);
        this.#keep(old, `before ${old.name} was ${fate}`);
        const loss = fate === "deleted" ? "erased" : "overwritten";
        this.#master.lossWatch.beforeTransfer(this.#account, segment, old, loss);
      }
      const result = this.#keepingClear(work);
      outsideWrites.noteTransfer(segment, result.freedSectors);
      return result;
    });
  }

  /** Leaves alone even the room that somebody may only want, unless the file needs it. */
  #keepingClear<Result>(
    work: (busySectors: ReadonlySet<number> | undefined) => Task<Result>,
  ): Result {
    const inUse = this.#master.outsideWrites.sectorsInUse(this.segment);
    if (inUse && inUse.wanted.length > 0) {
      try {
        return runNow(work(new Set([...inUse.busy, ...inUse.wanted])));
      } catch (error) {
        if (!(error instanceof RefusedError && error.refusal === "no-room")) {
          throw error;
        }
      }
    }
    return runNow(work(inUse?.busy));
  }

  #checkClosed(file: FileInfo): void {
    const { drive, offset } = this.segment;
    const address = this.format.upkeep.addressOf?.(this.volume, file);
    const all = address ? this.#master.fileLocks.openersOf(drive, offset + runNow(address)) : [];
    const openers = all.filter((opener) => !opener.isOverdue);
    makeWayAmong(this.#master, all);
    if (openers.length > 0) {
      throw new RefusedError(
        "in-use",
        `${file.name} is open for ${nameSlaves([...new Set(openers)])}.`,
      );
    }
  }

  /** One snapshot serves for a run of changes, as long as it has each file that is lost. */
  #keep(file: FileInfo, label: string): void {
    const { snapshots } = this.#master;
    const latest = snapshots.latestOf(this.segment);
    if (
      latest?.cause !== "automatic" ||
      file.bytes > MOST_BYTES_COMPARED ||
      !this.#isIn(latest, file)
    ) {
      snapshots.before(this.segment, label);
    }
  }

  #isIn(snapshot: Snapshot, { name, user }: FileInfo): boolean {
    try {
      return sameBytes(
        filesOfSnapshot(this.#master, snapshot).get(name, user),
        this.get(name, user),
      );
    } catch (error) {
      if (error instanceof RefusedError || error instanceof DiskError) {
        return false;
      }
      throw error;
    }
  }
}
