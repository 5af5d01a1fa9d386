// Files of any size, and archives, into a segment, with no terminal kept waiting.
import { posix } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { userAreaOf } from "#disk-store/formats/host-paths";
import type { Imported } from "#disk-store/formats/segment-format";
import { MOST_UNSTAGED_BYTES } from "#disk-store/sqlite/disk-store";
import { causeOfStoreFailure } from "#disk-store/sqlite/failures";
import { runSlice } from "#disk-store/sqlite/slices";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import type { Account } from "../accounts/accounts.ts";
import { explainNoRoom, putOne, type Arrival, type Destination } from "../system/archives.ts";
import type { System } from "../system/system.ts";
import {
  filesOfSnapshot,
  ReadableFiles,
  type PutOptions,
  type SegmentFiles,
} from "../system/transfers.ts";
import { checkStillKept, checkUnchanged, copySnapshot } from "./copying.ts";
import { onThread } from "./on-thread.ts";
import type { Archive, planPut } from "./pure-work.ts";
import type { Incoming } from "./rehearsal.ts";
import { CopyVolume } from "./segment-copy.ts";

/** The slowest conversion, tokenising baZic, does this much in a slice or two. */
const MOST_CONVERTED_AT_ONCE = 32 * 1024;

/** One account's way into one segment, for as long as that stays what it was. */
export class Uploads {
  readonly #system: System;
  readonly #account: Account;
  readonly #files: SegmentFiles;

  constructor(system: System, account: Account, segmentName: string) {
    this.#system = system;
    this.#account = account;
    this.#files = system.files(account, segmentName);
    this.#files.checkWritable();
  }

  /** The file goes in whole, or not at all. */
  async putFile(hostName: string, hostData: Uint8Array, options: PutOptions): Promise<Imported> {
    if (hostData.length <= MOST_CONVERTED_AT_ONCE) {
      return this.#files.put(hostName, hostData, options);
    }
    const { data, warnings, plan } = await this.#plan(hostName, hostData, options);
    const imported = await this.#withStaged(plan?.bytes ?? data, (files) =>
      files.put(hostName, data, { ...options, binary: true }, plan),
    );
    return { ...imported, warnings: [...warnings, ...imported.warnings] };
  }

  /**
   * If the files do not all fit, none goes in. Should room or the right to write be lost while they
   * are going in, the error says how far they got.
   */
  async putArchive(archive: Archive, options: PutOptions): Promise<Arrival[]> {
    const inUse = this.#system.master.state.outsideWrites.sectorsInUse(this.#files.segment);
    const rehearsal = { ...this.#files.standing(), busySectors: inUse?.busy, options };
    const batch = await onThread.call("unpackArchive", [archive, rehearsal]);
    const arrivals: Arrival[] = [];
    const names = new Map<string, string>();
    try {
      while (arrivals.length < batch.length) {
        arrivals.push(...(await this.#putSome(batch.slice(arrivals.length), options, names)));
        await nextTurn();
      }
    } catch (error) {
      throw explainHalt(error, arrivals, batch.length);
    }
    return arrivals;
  }

  async restoreFile(snapshot: Snapshot, name: string, user?: number): Promise<Imported> {
    const { state } = this.#system.master;
    const file = filesOfSnapshot(state, snapshot).require(name, user);
    if (file.bytes <= MOST_UNSTAGED_BYTES || snapshot.segment.kind !== this.#files.segment.kind) {
      return this.#files.restore(snapshot, name, user);
    }
    const copied = await copySnapshot(state, snapshot);
    const { copy, plan } = await onThread.call("planRestore", [
      this.#files.standing(),
      copied,
      file,
    ]);
    const source = new ReadableFiles(snapshot.segment, new CopyVolume(copy));
    return this.#withStaged(plan?.bytes ?? source.get(file.name, user), (files) => {
      checkStillKept(state, snapshot);
      return files.restore(snapshot, name, user, source, plan);
    });
  }

  #plan(
    hostName: string,
    data: Uint8Array,
    options: PutOptions,
  ): Promise<ReturnType<typeof planPut>> {
    const now = this.#system.master.state.clock.read();
    return onThread.call("planPut", [this.#files.standing(), hostName, data, { ...options, now }]);
  }

  /** One transaction: a large file alone, or as many small ones as a slice has time for. */
  async #putSome(
    left: readonly Incoming[],
    options: PutOptions,
    names: Map<string, string>,
  ): Promise<Arrival[]> {
    const [first] = left as [Incoming];
    const asItIs = { ...options, binary: true };
    if (!isSmall(first)) {
      return [await this.#putLarge(first, asItIs, names)];
    }
    const arrivals: Arrival[] = [];
    const putNext = (): boolean => {
      arrivals.push(arrive(this.#files, left[arrivals.length] as Incoming, asItIs, names));
      return isSmall(left[arrivals.length]);
    };
    this.#checkStillAllowed();
    this.#files.together(() => runSlice(putNext));
    return arrivals;
  }

  async #putLarge(
    file: Incoming,
    options: PutOptions,
    names: Map<string, string>,
  ): Promise<Arrival> {
    const { segment } = this.#files;
    const user = segment.kind === "cpm" ? (userAreaOf(file.path) ?? options.user) : undefined;
    // The copy is for the thread. A refusal is found again, and reported, when the file is put.
    const planned = await this.#plan(posix.basename(file.path), new Uint8Array(file.data), {
      ...options,
      user,
    }).catch(() => undefined);
    const plan = planned?.plan;
    return this.#withStaged(plan?.bytes ?? file.data, (files) => {
      const destination: Destination = {
        segment,
        together: (work) => files.together(work),
        put: (hostName, data, given) => files.put(hostName, data, given, plan),
      };
      return arrive(destination, file, options, names);
    });
  }

  #withStaged<Result>(data: Uint8Array, change: (files: SegmentFiles) => Result): Promise<Result> {
    return this.#system.store.withStaged(data, () => {
      this.#checkStillAllowed();
      return change(this.#files);
    });
  }

  #checkStillAllowed(): void {
    if (this.#system.accounts.hasLostRights(this.#account)) {
      throw new RefusedError("forbidden", `${this.#account.name} has lost the right to do that.`);
    }
    checkUnchanged(this.#system.master.state, this.#files.segment);
  }
}

function isSmall(file: Incoming | undefined): boolean {
  return file !== undefined && file.data.length <= MOST_UNSTAGED_BYTES;
}

function arrive(
  destination: Destination,
  file: Incoming,
  options: PutOptions,
  names: Map<string, string>,
): Arrival {
  if (file.fault !== undefined) {
    return { path: file.path, outcome: "refused", message: file.fault, warnings: [] };
  }
  const arrival = putOne(destination, file, options, names);
  return arrival.file ? { ...arrival, warnings: [...file.warnings, ...arrival.warnings] } : arrival;
}

function explainHalt(error: unknown, arrivals: readonly Arrival[], total: number): unknown {
  const copied = arrivals.filter(({ file }) => file);
  const last = copied.at(-1);
  if (!last) {
    return explainNoRoom(error);
  }
  const isExplained = error instanceof RefusedError || error instanceof DiskError;
  const cause = isExplained ? error.message : (causeOfStoreFailure(error) ?? String(error));
  return new RefusedError(
    error instanceof RefusedError ? error.refusal : "no-room",
    `Only ${copied.length} of the archive's ${total} files were copied, up to ${last.path}. ${cause}`,
  );
}
