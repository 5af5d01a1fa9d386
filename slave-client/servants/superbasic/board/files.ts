// The DOS's files, with its errors turned into BASIC's.
import {
  DosCode,
  DosError,
  isCausedBy,
  Level,
  messageOf,
} from "#disk-store/formats/multidos/index";
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Files, OpenFile, Session } from "../../multidos/index.ts";
import { fail, type ErrorKind } from "../errors.ts";
import type { HostFile, HostFiles } from "../host.ts";

const ERROR_KINDS = new Map<number, ErrorKind>([
  [DosCode.fileNotFound, "fileNotFound"],
  [DosCode.improperFileName, "badFileName"],
  [DosCode.improperDrive, "driveNotAvailable"],
  [DosCode.driveNotAvailable, "driveNotAvailable"],
  [DosCode.driveNotAvailableOnWrite, "driveNotAvailable"],
  [DosCode.writeProtected, "writeProtected"],
  [DosCode.accessDenied, "accessDenied"],
  [DosCode.protectedFile, "accessDenied"],
  [DosCode.diskFull, "diskFull"],
  [DosCode.directoryFull, "directoryFull"],
  [DosCode.cannotExtend, "cannotExtend"],
  [DosCode.endOfFile, "endOfFile"],
  [DosCode.noRecord, "endOfFile"],
]);

export class BoardFiles implements HostFiles {
  lastError = messageOf(DosCode.none);
  readonly #files: Files;
  readonly #opened = new WeakMap<HostFile, OpenFile>();

  constructor({ files }: Session) {
    this.#files = files;
  }

  *open(filespec: string, newRecordLength?: number): Task<HostFile> {
    const file = yield* newRecordLength === undefined
      ? this.#try(this.#files.open(filespec), "diskRead")
      : this.#try(this.#files.create(filespec, newRecordLength), "diskWrite");
    return this.#asHostFile(file);
  }

  carryFile(state: Carrier, existing: HostFile | undefined): HostFile {
    const file = this.#files.carryOpenFile(state, existing && this.#opened.get(existing));
    return existing ?? this.#asHostFile(file);
  }

  #asHostFile(file: OpenFile): HostFile {
    const hostFile: HostFile = {
      identity: file.identity,
      recordLength: file.recordLength,
      get size() {
        return file.size;
      },
      read: (position, length) => this.#try(file.read(position, length), "diskRead"),
      write: (position, data) => this.#try(file.write(position, data), "diskWrite"),
      claim: () => this.#try(file.claim(), "diskWrite"),
      empty: () => this.#try(file.empty(), "diskWrite"),
      close: () => this.#try(file.close(), "diskWrite"),
    };
    this.#opened.set(hostFile, file);
    return hostFile;
  }

  get wasExecuteOnly(): boolean {
    return this.#files.wasExecuteOnly;
  }

  load(filespec: string, toRun: boolean): Task<Uint8Array> {
    return this.#try(this.#files.read(filespec, toRun ? Level.exec : Level.read), "diskRead");
  }

  *save(filespec: string, data: Uint8Array): Task<void> {
    yield* this.#try(this.#files.write(filespec, data), "diskWrite");
  }

  kill(filespec: string): Task<void> {
    return this.#try(this.#files.kill(filespec), "diskWrite");
  }

  *#try<Result>(task: Task<Result>, otherwise: ErrorKind): Task<Result> {
    try {
      return yield* task;
    } catch (error) {
      if (!(error instanceof DosError)) {
        throw error;
      }
      this.lastError = error.message;
      // BASIC's word for "File access denied." speaks of a password.
      if (isCausedBy(error, DiskCode.held, DiskCode.notLeased)) {
        return fail("alreadyOpen");
      }
      return fail(ERROR_KINDS.get(error.code) ?? otherwise);
    }
  }
}
