// Files in and out of segments, on an account's behalf, while boards go on using them.
import { RefusedError } from "../../disk-store/formats/errors.ts";
import {
  SEGMENT_FILE_NAME,
  SYSTEM_SEGMENT,
  type Segment,
} from "../../disk-store/formats/segment-file.ts";
import type { FileInfo, Imported, ImportOptions } from "../../disk-store/formats/segment-format.ts";
import { formatOf } from "../../disk-store/formats/segment-formats.ts";
import { runNow } from "../../disk-store/formats/task.ts";
import { toHostText } from "../../disk-store/formats/text.ts";
import type { Account } from "../accounts/accounts.ts";
import type { MasterState } from "../master/state.ts";

export type PutOptions = Omit<ImportOptions, "busySectors">;

export interface HostFile {
  readonly hostName: string;
  readonly data: Uint8Array;
}

/** One account's way to the files of one segment. Every failure is a refusal or a `DiskError`. */
export class SegmentFiles {
  readonly segment: Segment;
  readonly #master: MasterState;
  readonly #account: Account;

  constructor(master: MasterState, account: Account, segmentName: string) {
    const segment = master.catalogue.findByName(segmentName);
    if (!segment) {
      throw new RefusedError("missing", `There is no segment named ${segmentName}.`);
    }
    if (master.diskTables.rightOfAccount(account, segment) === "none") {
      throw new RefusedError("forbidden", `${segment.name} is not open to ${account.name}.`);
    }
    this.segment = segment;
    this.#master = master;
    this.#account = account;
  }

  list(): FileInfo[] {
    return runNow(formatOf(this.segment.kind).list(this.#master.disks.volume(this.segment)));
  }

  get(name: string, user?: number): Uint8Array {
    const volume = this.#master.disks.volume(this.segment);
    return runNow(formatOf(this.segment.kind).exportFile(volume, name, user));
  }

  /** The file under the name that it should have on the host; with `text`, as the host's text. */
  download(name: string, { user, text }: { user?: number; text?: boolean }): HostFile {
    const format = formatOf(this.segment.kind);
    const data = this.get(name, user);
    const files = this.list();
    const file =
      files.find((known) => known.name === name) ??
      files.find((known) => known.name === format.nameFor(name));
    return {
      hostName: file ? format.hostNameFor(file) : format.nameFor(name),
      data: text ? Buffer.from(toHostText(data)) : data,
    };
  }

  /** All of the file is durable on return, or nothing has changed. */
  put(hostName: string, data: Uint8Array, options: PutOptions): Imported {
    const { segment } = this;
    const { disks, diskTables } = this.#master;
    const format = formatOf(segment.kind);
    this.#checkWritable(format.nameFor(hostName));

    const writers = diskTables.assignmentsOn(segment).filter(({ entry }) => !entry.readOnly);
    const busy = writers.flatMap(({ busySectors }) => [...busySectors]);
    const busySectors = new Set(busy.map((sector) => sector - segment.offset));
    const volume = disks.volume(segment, this.#account);
    const imported = disks.store.transaction(() =>
      runNow(format.importFile(volume, hostName, data, { ...options, busySectors })),
    );
    for (const writer of writers) {
      for (const sector of imported.freedSectors) {
        writer.busySectors.add(segment.offset + sector);
      }
    }
    this.#master.ledger.settle();
    return imported;
  }

  #checkWritable(fileName: string): void {
    const { segment } = this;
    if (this.#master.diskTables.rightOfAccount(this.#account, segment) !== "write") {
      throw new RefusedError("forbidden", `Only an operator may write to ${segment.name}.`);
    }
    if (segment.name === SYSTEM_SEGMENT.name && fileName === SEGMENT_FILE_NAME) {
      throw new RefusedError(
        "forbidden",
        "The SEGMENT file records every segment, and is not replaced by a transfer.",
      );
    }
    if (this.#master.driveLocks.isLocked(segment.drive)) {
      throw new RefusedError("in-use", `Drive ${segment.drive} is locked.`);
    }
    const lock = this.#master.diskTables
      .assignmentsOn(segment)
      .find(({ entry, slave }) => entry.exclusive && slave.account.id !== this.#account.id);
    if (lock) {
      throw new RefusedError(
        "in-use",
        `${segment.name} is locked by ${lock.slave.account.name} at slave ${lock.slave.number}.`,
      );
    }
  }
}
