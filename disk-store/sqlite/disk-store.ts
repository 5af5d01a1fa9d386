import Sqlite, { type Database, type Statement } from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";
import { Backlog } from "./backlog.ts";
import { openMoment, openToWrite, type Company } from "./connections.ts";
import { mayBeLackOfRoom } from "./failures.ts";
import { LogSync, type SyncListener } from "./log-sync.ts";
import { Origins } from "./origins.ts";
import { PendingSectors } from "./pending-sectors.ts";
import { PhysicalDrives } from "./physical-drives.ts";
import type { Need, Reserve } from "./reserve.ts";
import { inSlices, runSlice } from "./slices.ts";
import { SnapshotStore } from "./snapshots.ts";
import { StagedSectors, Staging } from "./staged-sectors.ts";
import { StoredSectors, type FaultInjector } from "./stored-sectors.ts";

/** The path of a store that lasts only as long as the process. */
export const IN_MEMORY = ":memory:";

/** Up to this, writing the sectors at once takes no longer than a slice or two. */
export const MOST_UNSTAGED_BYTES = 256 * 1024;

export interface StoreOptions {
  /** Opens it only to be read, as it stands at this moment. */
  readonly reading?: Company;
  readonly reserve?: Reserve;
}

function openDatabase(path: string, { reading, reserve }: StoreOptions): Database {
  if (reading) {
    return openMoment(path, reading);
  }
  try {
    return reserve ? reserve.spend("vital", () => openToWrite(path)) : openToWrite(path);
  } catch (error) {
    if (error instanceof Sqlite.SqliteError) {
      const hint = mayBeLackOfRoom(error) ? " The host's disk may be full." : "";
      throw new RefusedError("invalid", `${path} cannot be opened: ${error.message}.${hint}`);
    }
    throw error;
  }
}

/** Undefined for a store in memory. */
function openLog(database: Database): LogSync | undefined {
  // SQLite has followed any symbolic link.
  const path = database.prepare<[], string>("SELECT file FROM pragma_database_list").pluck().get();
  try {
    return path ? new LogSync(`${path}-wal`) : undefined;
  } catch (error) {
    database.close();
    throw new RefusedError("invalid", `${path} cannot be opened: ${(error as Error).message}.`);
  }
}

export type Transact = <Result>(work: () => Result) => Result;

/** Must run `work` through `transact`, once. */
export type TransactionWrapper = <Result>(work: () => Result, transact: Transact) => Result;

/** One system's file. */
export class DiskStore {
  readonly database: Database;
  readonly drives: PhysicalDrives;
  readonly snapshots: SnapshotStore;
  readonly origins: Origins;
  readonly #reserve: Reserve | undefined;
  readonly #staged: StagedSectors;
  readonly #pending: PendingSectors;
  readonly #backlog = new Backlog(() => this.#unsynced(() => runSlice(() => this.#catchUp())));
  readonly #rollbackListeners: (() => void)[] = [];
  readonly #selectProperty: Statement<[string], string>;
  readonly #replaceProperty: Statement<[string, string]>;
  readonly #runInTransaction: (work: () => unknown) => unknown;
  readonly #log: LogSync | undefined;
  /** A sync has failed, so the log on the disk may have a gap, past which no commit would be found. */
  #isLogInDoubt = false;
  #wrapper: TransactionWrapper = (work, transact) => transact(work);

  constructor(path: string, isFaulty?: FaultInjector, options: StoreOptions = {}) {
    this.database = openDatabase(path, options);
    this.#reserve = options.reserve;
    this.#log = options.reading ? undefined : openLog(this.database);
    this.#selectProperty = this.database
      .prepare<[string], string>("SELECT value FROM properties WHERE name = ?")
      .pluck();
    this.#replaceProperty = this.database.prepare("REPLACE INTO properties VALUES (?, ?)");
    const startBacklog = (): void => this.#backlog.start();
    this.#staged = new StagedSectors(this.database);
    this.#pending = new PendingSectors(this.database);
    this.origins = new Origins(this.database);
    this.snapshots = new SnapshotStore(this.database, this.#pending, startBacklog);
    this.drives = new PhysicalDrives({
      database: this.database,
      medium: new StoredSectors(this.database, isFaulty),
      snapshots: this.snapshots,
      staged: this.#staged,
      pending: this.#pending,
      startBacklog,
    });
    this.#runInTransaction = this.database.transaction((work: () => unknown) => {
      const result = work();
      this.#pending.save();
      return result;
    });
    this.onRollback(() => this.#pending.reload());
    this.onRollback(() => this.drives.reload());
    this.onRollback(() => this.snapshots.reload());
    // A run that was killed may have left commits that are only in the host's cache.
    if (this.syncNow()) {
      this.#replaceLog();
    }
    if (this.isOnDisk) {
      startBacklog();
    }
  }

  get isOnDisk(): boolean {
    return this.#log !== undefined;
  }

  /** All that `work` writes is durable on return, or undone if it throws. Calls may nest. */
  transaction<Result>(work: () => Result): Result {
    if (this.#isLogInDoubt && !this.database.inTransaction) {
      this.#replaceLog();
    }
    return this.#wrapper(work, (wrapped) => this.#transact(wrapped));
  }

  /** A small transaction that goes through even on a full disk, while the reserve lasts. It may be run again. */
  evenIfFull<Result>(need: Need, work: () => Result): Result {
    if (!this.#reserve || this.database.inTransaction) {
      return this.transaction(work);
    }
    // A checkpoint would take whatever room is given up.
    const pages = this.database.pragma("wal_autocheckpoint", { simple: true }) as number;
    this.database.pragma("wal_autocheckpoint = 0");
    try {
      return this.#reserve.spend(need, () => this.transaction(work));
    } finally {
      this.database.pragma(`wal_autocheckpoint = ${pages}`);
    }
  }

  /**
   * For a change that writes most of `bytes`, wherever it puts them. They are stored first, in slices
   * and unseen. Then `change` runs, as short as if it wrote next to nothing, and as durable as ever.
   */
  async withStaged<Result>(bytes: Uint8Array, change: () => Result): Promise<Result> {
    if (bytes.length <= MOST_UNSTAGED_BYTES) {
      return change();
    }
    const staging = new Staging(bytes);
    this.#staged.open.add(staging);
    try {
      await inSlices(
        () => this.#staged.advance(staging),
        (slice) => this.#unsynced(slice),
      );
      this.drives.staging = staging;
      return change();
    } finally {
      this.drives.staging = undefined;
      this.#staged.open.delete(staging);
      if (this.database.open) {
        this.#backlog.start();
        await this.caughtUp();
      }
    }
  }

  /** Settles once the work that large changes have left is done, or can go no further for now. */
  caughtUp(): Promise<void> {
    return this.#backlog.finished();
  }

  /** For the one owner of state in memory that is stored, and undone, with every transaction. */
  wrapTransactions(wrapper: TransactionWrapper): void {
    this.#wrapper = wrapper;
  }

  /** What `work` commits is seen at once, but is durable only after one of the two syncs below. */
  withoutSync<Result>(work: () => Result): Result {
    this.database.exec("PRAGMA synchronous = NORMAL");
    try {
      return work();
    } finally {
      this.database.exec("PRAGMA synchronous = FULL");
    }
  }

  /** Makes every commit so far durable, or gives the reason why they may not be. */
  syncNow(): Error | undefined {
    return this.#afterSync(this.#log?.now());
  }

  /** Likewise, on another thread, for a store that is on disk. One at a time. */
  syncInBackground(done: SyncListener): void {
    this.#log?.inBackground((error) => done(this.#afterSync(error)));
  }

  /** For whoever keeps a copy of stored data in memory. */
  onRollback(listener: () => void): void {
    this.#rollbackListeners.push(listener);
  }

  getProperty(name: string): string | undefined {
    return this.#selectProperty.get(name);
  }

  setProperty(name: string, value: string): void {
    this.#replaceProperty.run(name, value);
  }

  close(): void {
    this.#backlog.stop();
    this.#log?.close();
    this.database.close();
  }

  /** For a commit whose loss nobody would notice. The next sync takes it along. */
  #unsynced<Result>(work: () => Result): Result {
    if (this.#isLogInDoubt) {
      this.#replaceLog();
    }
    return this.withoutSync(() => this.transaction(work));
  }

  /** One step of the backlog. */
  #catchUp(): boolean {
    return this.drives.settleSome() || this.#staged.dropOne() || this.snapshots.tidySome();
  }

  #transact<Result>(work: () => Result): Result {
    try {
      this.#pending.save();
      return this.#runInTransaction(work) as Result;
    } catch (error) {
      for (const listener of this.#rollbackListeners) {
        listener();
      }
      throw error;
    }
  }

  /** The host may forget what it has failed to write, so a second sync would prove nothing. */
  #afterSync(error: Error | undefined): Error | undefined {
    if (error) {
      this.#isLogInDoubt = true;
      this.database.pragma("query_only = ON");
    }
    return error;
  }

  /** Takes commits again once all that the log holds has been written afresh, to the file itself. */
  #replaceLog(): void {
    try {
      const isBusy = this.database.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) !== 0;
      this.#isLogInDoubt = isBusy;
      this.database.pragma(`query_only = ${isBusy}`);
    } catch {
      // Reads can go on, and a write fails by itself.
    }
  }
}
