// Sees each write and each change to a directory before it is made, and has what it would lose kept.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { FileMap } from "#disk-store/formats/file-map";
import type { Segment } from "#disk-store/formats/segment-file";
import type { FileName } from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import { sameBytes, sectorOf } from "#disk-store/formats/volume";
import type { Fate } from "#disk-store/sqlite/lost-versions";
import { runNow } from "#task";
import type { Account } from "../../accounts/accounts.ts";
import type { DirectoryState } from "../access/sharing/directory-state.ts";
import type { WriteObserver } from "../access/sharing/write-observer.ts";
import type { Disks } from "../disks/disks.ts";
import type { LostFiles } from "./lost-files.ts";
import { MappedOutline, type DirectoryReader } from "./mapped-outline.ts";
import { MicrodozOutline } from "./microdoz-outline.ts";
import type { FileChange, Outline } from "./outline.ts";
import { needsCopy, Run } from "./runs.ts";

/** More than 64 slaves write at once. Forgetting one only ends its runs. */
const MOST_WATCHED_SEGMENTS = 160;

interface Watched {
  segment: Segment;
  outline: Outline;
  /** Of the directory, when the outline was last known to be true. */
  version: number | undefined;
  /** By the files' keys. */
  readonly runs: Map<string, Run>;
}

function identityOf({ name, kind, drive, offset, sectors }: Segment): string {
  return `${name}:${kind}:${drive}:${offset}:${sectors}`;
}

/** A directory that cannot be read must not keep anyone from writing. */
function despiteDamage(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof DiskError || error instanceof RefusedError)) {
      throw error;
    }
  }
}

export class LossWatch implements WriteObserver {
  readonly #disks: Disks;
  readonly #lostFiles: LostFiles;
  readonly #now: () => number;
  /** Oldest first. */
  readonly #watched = new Map<string, Watched>();

  constructor(disks: Disks, lostFiles: LostFiles, now: () => number) {
    this.#disks = disks;
    this.#lostFiles = lostFiles;
    this.#now = now;
    disks.store.onRollback(() => this.#endUndoneRuns());
  }

  beforeWrite(writer: Account, segment: Segment, sector: number, data: Uint8Array): void {
    despiteDamage(() => {
      const watched = this.#watch(segment);
      if (sector >= segment.directorySectors) {
        return this.#beforeData(writer, watched, sector, data);
      }
      const directory = watched.outline.bytes.slice();
      sectorOf(directory, sector).set(data);
      this.#beforeDirectory(writer, watched, directory);
    });
  }

  beforeDirectoryChange(writer: Account, segment: Segment, { bytes, map }: DirectoryState): void {
    despiteDamage(() => this.#beforeDirectory(writer, this.#watch(segment), bytes, map));
  }

  /** Before a transfer deletes or replaces a file. */
  beforeTransfer(writer: Account, segment: Segment, name: FileName, fate: Fate): void {
    despiteDamage(() => {
      const { outline, runs } = this.#watch(segment);
      const file = outline.fileNamed(name);
      if (file) {
        this.#lostFiles.keep(segment, writer, [{ file, fate }]);
        runs.delete(file.key);
      }
    });
  }

  #beforeData(writer: Account, watched: Watched, sector: number, data: Uint8Array): void {
    const { segment, outline, runs } = watched;
    const file = outline.fileAt(sector);
    if (!file) {
      return;
    }
    const now = this.#now();
    const run = runs.get(file.key);
    if (run?.takesIn(file, sector === file.firstSector, now)) {
      run.noteWrite(now);
    } else if (this.#holds(segment, sector, data)) {
      run?.end();
    } else {
      const [versionId] = this.#lostFiles.keep(segment, writer, [{ file, fate: "overwritten" }]);
      const begun = new Run(now, versionId);
      begun.noteWrite(now);
      runs.set(file.key, begun);
    }
  }

  #beforeDirectory(writer: Account, watched: Watched, directory: Uint8Array, map?: FileMap): void {
    const { segment, runs } = watched;
    const now = this.#now();
    const { later, changes } = watched.outline.changeTo(directory, map);
    const losses = changes.filter((change) => needsCopy(change, runs.get(change.file.key), now));
    const versionIds = this.#lostFiles.keep(
      segment,
      writer,
      losses.map(({ file, effect }) => ({
        file,
        fate: effect === "erased" ? "erased" : "overwritten",
      })),
    );
    losses.forEach(({ file }, index) => runs.set(file.key, new Run(now, versionIds[index])));
    changes.forEach((change) => this.#follow(change, runs, now));
    watched.outline = later;
    watched.version = undefined;
  }

  /** Brings a file's run into line with a change to its entries. */
  #follow({ file: { key }, effect }: FileChange, runs: Map<string, Run>, now: number): void {
    const run = runs.get(key);
    if (effect === "erased" && run?.versionId !== undefined && run.isUntouched(now)) {
      this.#lostFiles.noteErased(run.versionId);
    }
    if (effect === "erased" || effect === "renamed") {
      runs.delete(key);
    } else if (effect === "made" || effect === "replaced") {
      runs.set(key, new Run(now));
    } else if (effect === "truncated" || effect === "extended") {
      run?.noteResized();
    }
  }

  #holds({ drive, offset }: Segment, sector: number, data: Uint8Array): boolean {
    try {
      return sameBytes(this.#disks.store.drives.peek(drive, offset + sector), data);
    } catch (error) {
      if (error instanceof DiskError) {
        return false;
      }
      throw error;
    }
  }

  #watch(segment: Segment): Watched {
    const version = this.#disks.directoryVersion(segment);
    const known = this.#watched.get(identityOf(segment));
    if (known) {
      // Its access or its owner may have changed.
      known.segment = segment;
    }
    if (known?.version === version) {
      return known;
    }
    const { bytes } = runNow(this.#disks.volume(segment).readDirectory());
    if (known?.outline.bytes.length === bytes.length) {
      this.#catchUp(known, bytes);
      known.version = version;
      return known;
    }
    const watched = { segment, version, outline: this.#outline(segment, bytes), runs: new Map() };
    const [oldest = ""] = this.#watched.set(identityOf(segment), watched).keys();
    if (this.#watched.size > MOST_WATCHED_SEGMENTS) {
      this.#watched.delete(oldest);
    }
    return watched;
  }

  /** A file that has been changed from outside is in no run. */
  #catchUp(watched: Watched, directory: Uint8Array): void {
    if (Buffer.compare(watched.outline.bytes, directory) !== 0) {
      const { later, changes } = watched.outline.changeTo(directory);
      changes.forEach(({ file }) => watched.runs.delete(file.key));
      watched.outline = later;
    }
  }

  #outline(segment: Segment, bytes: Uint8Array): Outline {
    const format = formatOf(segment.kind);
    const mapFiles = format.mapFiles?.bind(format, segment);
    if (segment.kind === "microdoz") {
      return new MicrodozOutline(segment.sectors, bytes);
    }
    if (!mapFiles) {
      throw new RefusedError("invalid", `The files of ${segment.name} cannot be mapped.`);
    }
    const list: DirectoryReader["list"] = (directory) =>
      runNow(
        format.list(this.#disks.view(segment, (at) => sectorOf(directory, at - segment.offset))),
      );
    return new MappedOutline({ mapFiles, list }, bytes);
  }

  #endUndoneRuns(): void {
    for (const { runs } of this.#watched.values()) {
      for (const [key, { versionId }] of runs) {
        if (versionId !== undefined && !this.#lostFiles.has(versionId)) {
          runs.delete(key);
        }
      }
    }
  }
}
