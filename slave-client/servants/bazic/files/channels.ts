// The eight file channels.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail, whole } from "../errors.ts";
import type { Host } from "../host.ts";
import { Channel } from "./channel.ts";
import { findFile } from "./directory.ts";
import { OpenFile } from "./open-file.ts";

const MAX_CHANNEL = 7;
/** A file this small, such as a menu's, is read as it is opened. */
const SMALL_FILE_SECTORS = 8;
/** The longest that a busy program keeps its writes to itself, or others' writes unseen. */
const SETTLE_INTERVAL_MS = 1000;

export class Channels {
  readonly #host: Host;
  readonly #channels = new Map<number, Channel>();
  #lastSettled = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  get isSettlingDue(): boolean {
    return this.#channels.size > 0 && this.#host.now() - this.#lastSettled > SETTLE_INTERVAL_MS;
  }

  get hasLocks(): boolean {
    return this.#files().some((file) => file.isLocked);
  }

  get(number: number): Channel {
    return this.#channels.get(whole(number, MAX_CHANNEL)) ?? fail("FILE");
  }

  *open(number: number, fileName: string, type: number): Task<Channel> {
    const index = whole(number, MAX_CHANNEL);
    const found = this.#channels.has(index)
      ? undefined
      : yield* findFile(this.#host, fileName, SMALL_FILE_SECTORS);
    const { disk, entry, directoryVersion, contents } = found ?? fail("FILE");
    if (entry.type !== type) {
      fail("TYPE");
    }
    const isSame = ({ disk: { key }, entry: { name, address, sectors } }: OpenFile): boolean =>
      key === disk.key &&
      name === entry.name &&
      address === entry.address &&
      sectors === entry.sectors;
    const file =
      this.#files().find(isSame) ?? new OpenFile(disk, entry, directoryVersion, contents);
    if (this.#channels.size === 0) {
      this.#lastSettled = this.#host.now();
    }
    const channel = new Channel(file);
    this.#channels.set(index, channel);
    return channel;
  }

  *close(number: number): Task<void> {
    const index = whole(number, MAX_CHANNEL);
    const file = this.#channels.get(index)?.file;
    if (!file) {
      return;
    }
    // A lock may be guarding other files as well as its own.
    yield* file.isLocked ? this.settle() : file.settle();
    this.#channels.delete(index);
    if (!this.#files().includes(file)) {
      file.closeLock();
    }
  }

  *closeAll(): Task<void> {
    yield* this.settle();
    this.abandon();
  }

  /** Closes everything without waiting. Whatever has not been settled is lost. */
  abandon(): void {
    this.#files().forEach((file) => file.closeLock());
    this.#channels.clear();
  }

  /** Writes every change to the disk, and forgets every sector that was read. */
  *settle(): Task<void> {
    // One file's failure must not keep the others' changes from the disk.
    const failures: unknown[] = [];
    for (const file of this.#files()) {
      try {
        yield* file.settle();
      } catch (error) {
        failures.push(error);
      }
    }
    this.#lastSettled = this.#host.now();
    if (failures.length > 0) {
      throw failures[0];
    }
  }

  *tryLock(number: number): Task<boolean> {
    const { file } = this.get(number);
    yield* this.settle();
    return yield* file.tryLock();
  }

  *unlock(number: number): Task<void> {
    const { file } = this.get(number);
    yield* this.settle();
    file.releaseLock();
  }

  releaseLocks(): void {
    this.#files().forEach((file) => file.releaseLock());
  }

  carry(state: Carrier): void {
    this.#lastSettled = state.value("lastSettled", this.#lastSettled);
    state.objectsIn("channels", this.#channels, (own, existing) => {
      const file = own.object("file", existing?.file, (...carried) =>
        OpenFile.carry(this.#host, ...carried),
      );
      const channel = existing ?? new Channel(file as OpenFile);
      own.fields(channel, "position");
      return channel;
    });
  }

  #files(): OpenFile[] {
    return [...new Set([...this.#channels.values()].map((channel) => channel.file))];
  }
}
