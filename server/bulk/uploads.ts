// Files of any size, and archives, into a segment, with no terminal kept waiting.
import { setImmediate as nextTurn } from "node:timers/promises";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Imported } from "#disk-store/formats/segment-format";
import { MOST_UNSTAGED_BYTES } from "#disk-store/sqlite/disk-store";
import { causeOfStoreFailure } from "#disk-store/sqlite/failures";
import { runSlice } from "#disk-store/sqlite/slices";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import { runNow } from "#task";
import type { Account } from "../accounts/accounts.ts";
import { explainNoRoom, putOne, type Arrival } from "../system/archives.ts";
import type { System } from "../system/system.ts";
import {
  filesOfSnapshot,
  ReadableFiles,
  type PutOptions,
  type SegmentFiles,
} from "../system/transfers.ts";
import { checkStillKept, checkUnchanged, copySnapshot } from "./copying.ts";
import { onThread } from "./on-thread.ts";
import type { Archive } from "./pure-work.ts";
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
    const { data, warnings } = options.binary
      ? { data: hostData, warnings: [] }
      : await onThread.call("convert", [this.#files.segment.kind, hostName, hostData]);
    const imported = await this.#withStaged(data, (files) =>
      files.put(hostName, data, { ...options, binary: true }),
    );
    return { ...imported, warnings: [...warnings, ...imported.warnings] };
  }

  /**
   * If the files do not all fit, none goes in. Should room or the right to write be lost while they
   * are going in, the error says how far they got.
   */
  async putArchive(archive: Archive, options: PutOptions): Promise<Arrival[]> {
    const { segment, volume } = this.#files;
    const directory = runNow(volume.readDirectory()).bytes;
    const busySectors = this.#system.master.state.outsideWrites.sectorsInUse(segment)?.busy;
    const rehearsal = { segment, directory, busySectors, options };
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
    if (file.bytes <= MOST_UNSTAGED_BYTES) {
      return this.#files.restore(snapshot, name, user);
    }
    const volume = new CopyVolume(await copySnapshot(state, snapshot));
    const source = new ReadableFiles(snapshot.segment, volume);
    return this.#withStaged(source.get(file.name, user), (files) => {
      checkStillKept(state, snapshot);
      return files.restore(snapshot, name, user, source);
    });
  }

  /** One transaction: a large file alone, or as many small ones as a slice has time for. */
  #putSome(
    left: readonly Incoming[],
    options: PutOptions,
    names: Map<string, string>,
  ): Promise<Arrival[]> {
    const isSmall = (file?: Incoming): boolean =>
      file !== undefined && file.data.length <= MOST_UNSTAGED_BYTES;
    const arrivals: Arrival[] = [];
    const putNext = (files: SegmentFiles): boolean => {
      const file = left[arrivals.length] as Incoming;
      const { path, fault, warnings } = file;
      const arrival: Arrival =
        fault === undefined
          ? putOne(files, file, { ...options, binary: true }, names)
          : { path, outcome: "refused", message: fault, warnings: [] };
      arrivals.push(
        arrival.file ? { ...arrival, warnings: [...warnings, ...arrival.warnings] } : arrival,
      );
      return isSmall(file) && isSmall(left[arrivals.length]);
    };
    return this.#withStaged((left[0] as Incoming).data, (files) => {
      files.together(() => runSlice(() => putNext(files)));
      return arrivals;
    });
  }

  #withStaged<Result>(data: Uint8Array, change: (files: SegmentFiles) => Result): Promise<Result> {
    const { store, master, accounts } = this.#system;
    return store.withStaged(data, () => {
      if (accounts.hasLostRights(this.#account)) {
        throw new RefusedError("forbidden", `${this.#account.name} has lost the right to do that.`);
      }
      checkUnchanged(master.state, this.#files.segment);
      return change(this.#files);
    });
  }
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
