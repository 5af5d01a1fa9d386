// The erased and overwritten versions of every segment's files. A small loss is copied in the
// transaction that causes it. A large one is held by a snapshot, and copied from that in slices.
import type { Segment } from "#disk-store/formats/segment-file";
import type { Volume } from "#disk-store/formats/volume";
import { Backlog } from "#disk-store/sqlite/backlog";
import { causeOfStoreFailure } from "#disk-store/sqlite/failures";
import { LostVersions, type Fate, type LostVersion } from "#disk-store/sqlite/lost-versions";
import { runSlice } from "#disk-store/sqlite/slices";
import { isVisitorId, type Account } from "../../accounts/accounts.ts";
import type { Log } from "../../log.ts";
import { rightTo } from "../access/rights.ts";
import type { Catalogue } from "../disks/catalogue.ts";
import type { Disks } from "../disks/disks.ts";
import type { Snapshots } from "../disks/snapshots.ts";
import { isLater } from "../disks/write-stamps.ts";
import { chunksOf, openCopy, readChunk, type Copy, type CopyLayout } from "./copies.ts";
import { KEPT_MS, versionsOverLimits } from "./limits.ts";
import { sectorsIn, type OutlinedFile, type PlacedFile } from "./outline.ts";

/** 128 KB, which takes about a slice. */
const MOST_SECTORS_AT_ONCE = 256;
/** After the host's disk has refused a commit: long enough for its commands to be tried again. */
const STAND_ASIDE_MS = 5000;

export interface Loss {
  readonly file: OutlinedFile;
  readonly fate: Fate;
}

interface Parts {
  readonly log: Log;
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly snapshots: Snapshots;
}

export class LostFiles {
  readonly #master: Parts;
  readonly #now: () => number;
  readonly #versions: LostVersions;
  readonly #backlog = new Backlog(() => this.#tidySlice());
  /** The segments that have had a loss since the limits were last applied. */
  readonly #untrimmed = new Set<string>();
  /** The latest snapshot that was taken for a loss, with its segment's version then. */
  #holder: { readonly id: number; readonly version: number } | undefined;
  /** Of the version that is being copied from a snapshot. */
  #copying: { readonly id: number; readonly chunks: (readonly number[])[] } | undefined;
  #standsAsideUntil = -Infinity;

  constructor(master: Parts, now: () => number) {
    const { store } = master.disks;
    this.#master = master;
    this.#now = now;
    this.#versions = new LostVersions(store.database);
    store.onRollback(() => (this.#holder = this.#copying = undefined));
    master.snapshots.onNameChange((name, newName) => {
      this.#versions.rename(name, newName);
      this.#backlog.start();
    });
    if (store.isOnDisk) {
      this.#backlog.start();
    }
  }

  /** Gives each one's version, or undefined where none is kept. A full disk does not make it throw. */
  keep(segment: Segment, writer: Account, losses: readonly Loss[]): (number | undefined)[] {
    if (losses.length === 0) {
      return [];
    }
    if (this.#now() < this.#standsAsideUntil) {
      this.#master.log.warn({ segment: segment.name }, "no copy of a lost file could be kept");
      return [];
    }
    const placed = losses.map(({ file, fate }) => ({ fate, file: file.place() }));
    const files = placed.flatMap(({ file }) => (file?.info.bytes ? file : []));
    try {
      return this.#master.disks.store.transaction(() => {
        const snapshot = this.#snapshotFor(segment, files);
        return placed.map(({ file, fate }) =>
          file?.info.bytes
            ? this.#add(segment, file, { account: writer.name, fate, snapshot })
            : undefined,
        );
      });
    } catch (error) {
      if (!causeOfStoreFailure(error)) {
        throw error;
      }
      this.standAside();
      // SQLite may have given up the whole batch, which is then run again.
      if (!this.#master.disks.store.database.inTransaction) {
        throw error;
      }
      return this.keep(segment, writer, losses);
    }
  }

  /** The host's disk is failing, and a copy must not be what stops an erase. */
  standAside(): void {
    this.#standsAsideUntil = this.#now() + STAND_ASIDE_MS;
  }

  has(id: number): boolean {
    return this.#versions.contentsOf(id) !== undefined;
  }

  /** What began as a shortening has ended with the file gone. */
  noteErased(id: number): void {
    this.#versions.setFate(id, "erased");
  }

  /** Newest first, for an account that may read the segment. It must have been open to them then too. */
  list(account: Account, segment: Segment): LostVersion[] {
    const verdicts = new Map<string, boolean>();
    const isOpen = (origin: string): boolean => {
      const then = JSON.parse(origin) as Segment;
      const isAsThen = then.access === segment.access && then.owner === segment.owner;
      return then.kind === segment.kind && (isAsThen || rightTo(account, then) !== "none");
    };
    return this.#versions.of(segment.name).filter((version) => {
      const { origin } = version;
      const verdict = verdicts.get(origin) ?? isOpen(origin);
      verdicts.set(origin, verdict);
      return verdict && this.ageOf(version) <= KEPT_MS;
    });
  }

  /** In milliseconds. */
  ageOf({ time }: LostVersion): number {
    return Math.max(0, this.#now() - time);
  }

  async open(id: number): Promise<Copy> {
    if (this.#versions.contentsOf(id)?.snapshot) {
      this.#backlog.start();
      await this.caughtUp();
    }
    return openCopy(this.#versions, id);
  }

  /** Settles once every copy is whole and the limits hold, or that can go no further for now. */
  caughtUp(): Promise<void> {
    return this.#backlog.finished();
  }

  close(): void {
    this.#backlog.stop();
  }

  #add(
    segment: Segment,
    { info, directory, stretches }: PlacedFile,
    details: { account: string; fate: Fate; snapshot: number | null },
  ): number {
    const layout: CopyLayout = { directory: [...directory.keys()], stretches };
    const id = this.#versions.add({
      ...details,
      segment: segment.name,
      name: info.name,
      user: info.user ?? null,
      bytes: info.bytes,
      time: this.#now(),
      sectors: directory.size + sectorsIn(stretches),
      origin: JSON.stringify(segment),
      layout: JSON.stringify(layout),
    });
    this.#versions.addChunk(id, 0, Buffer.concat([...directory.values()]), 0);
    if (details.snapshot === null) {
      const volume = this.#master.disks.volume(segment);
      const [, ...chunks] = chunksOf(layout);
      chunks.forEach((addresses, index) => this.#copyChunk(id, index + 1, volume, addresses));
    }
    this.#untrimmed.add(segment.name);
    this.#backlog.start();
    return id;
  }

  #copyChunk(id: number, chunk: number, volume: Volume, addresses: readonly number[]): void {
    const { data, damagedSectors } = readChunk(volume, addresses);
    this.#versions.addChunk(id, chunk, data, damagedSectors);
  }

  /** Null if the files are to be copied at once. A guest's disk is small, and has no snapshots. */
  #snapshotFor(segment: Segment, files: readonly PlacedFile[]): number | null {
    const { disks, snapshots } = this.#master;
    const stretches = files.flatMap((file) => file.stretches);
    if (sectorsIn(stretches) <= MOST_SECTORS_AT_ONCE || isVisitorId(segment.owner)) {
      return null;
    }
    // An erase that comes a directory sector at a time needs only one.
    const holder = this.#holder;
    const isHeld =
      holder !== undefined &&
      snapshots.latestOf(segment)?.id === holder.id &&
      stretches.every(([first, sectors]) => {
        const extent = { drive: segment.drive, offset: segment.offset + first, sectors };
        return !isLater(disks.versionOf(extent), holder.version);
      });
    if (isHeld) {
      return holder.id;
    }
    const subject =
      files.length === 1 ? `${files[0]?.info.name} was` : `${files.length} files were`;
    snapshots.before(segment, `before ${subject} erased or overwritten`);
    const id = snapshots.latestOf(segment)?.id;
    this.#holder = id === undefined ? undefined : { id, version: disks.versionOf(segment) };
    return id ?? null;
  }

  /** If this commit is lost, it is simply done again. */
  #tidySlice(): boolean {
    const { store } = this.#master.disks;
    const step = (): boolean =>
      this.#trimOne() || this.#copySome() || this.#expireOne() || this.#versions.clearSome();
    return store.database.open && store.withoutSync(() => store.transaction(() => runSlice(step)));
  }

  #trimOne(): boolean {
    const [name] = this.#untrimmed;
    if (name === undefined) {
      return false;
    }
    const segment = this.#master.catalogue.findByName(name);
    const over = segment ? versionsOverLimits(segment, this.#versions.of(name)) : [];
    over.forEach(({ id }) => this.#versions.drop(id));
    return this.#untrimmed.delete(name);
  }

  #expireOne(): boolean {
    const id = this.#versions.oneOlderThan(this.#now() - KEPT_MS);
    if (id !== undefined) {
      this.#versions.drop(id);
    }
    return id !== undefined;
  }

  #copySome(): boolean {
    const { snapshots } = this.#master;
    const id = this.#versions.firstUnfinished();
    const contents = id === undefined ? undefined : this.#versions.contentsOf(id);
    if (id === undefined || !contents) {
      return false;
    }
    if (this.#copying?.id !== id) {
      this.#copying = { id, chunks: chunksOf(JSON.parse(contents.layout) as CopyLayout) };
    }
    const chunk = this.#versions.chunkCount(id);
    const addresses = this.#copying.chunks[chunk];
    const snapshot = snapshots.list().find((kept) => kept.id === contents.snapshot);
    if (!addresses) {
      this.#versions.markFinished(id);
    } else if (snapshot) {
      this.#copyChunk(id, chunk, snapshots.volume(snapshot), addresses);
    } else {
      this.#versions.drop(id);
    }
    return true;
  }
}
