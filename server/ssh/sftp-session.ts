// SFTP's requests, carried out on a `FileTree`.
import { constants } from "node:fs";
import ssh2, { type Attributes, type FileEntry, type SFTPWrapper } from "ssh2";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Log } from "../log.ts";
import { absolutePath, type FileTree, type TreeEntry } from "./file-tree.ts";
import { IncomingFile } from "./incoming-file.ts";

const { OPEN_MODE, STATUS_CODE } = ssh2.utils.sftp;

/** Each open file is held whole in memory. The count is for all of an account's connections. */
export const MAX_OPEN_FILES = 8;
const MAX_OPEN_FOLDERS = 16;
/** Clients keep up to 64 on their way. One that has more is cut off. */
const MAX_UNANSWERED = 256;
const MAX_READ_BYTES = 32 * 1024;
const NAMES_PER_ANSWER = 100;

const STATUS_BY_REFUSAL: Partial<Record<string, number>> = {
  missing: STATUS_CODE.NO_SUCH_FILE,
  forbidden: STATUS_CODE.PERMISSION_DENIED,
};

type Opened =
  | { readonly kind: "folder"; readonly unlisted: TreeEntry[] }
  | { readonly kind: "reading"; readonly data: Uint8Array }
  | {
      readonly kind: "writing";
      readonly path: string;
      readonly replace: boolean;
      readonly file: IncomingFile;
    };

/** What ssh2 has no public way to. */
interface Internals {
  /** The answers that the client has had no room for. */
  readonly _buffer: readonly unknown[];
  readonly _protocol: { exitStatus(channel: number, status: number): void };
  readonly outgoing: { readonly id: number; readonly state: string };
}

/** How many files an account has open. */
export interface OpenCount {
  files: number;
}

function attributesOf(bytes: number | undefined): Attributes {
  const mode = bytes === undefined ? constants.S_IFDIR | 0o755 : constants.S_IFREG | 0o644;
  // Segments keep no dates, and a client that syncs must not take any file to be old.
  const now = Math.floor(Date.now() / 1000);
  return { mode, size: bytes ?? 0, uid: 0, gid: 0, atime: now, mtime: now };
}

function fileEntryOf({ name, bytes }: TreeEntry): FileEntry {
  const mode = bytes === undefined ? "drwxr-xr-x" : "-rw-r--r--";
  const longname = `${mode} 1 mdzos mdzos ${String(bytes ?? 0).padStart(8)} Jan  1  1982 ${name}`;
  return { filename: name, longname, attrs: attributesOf(bytes) };
}

export class SftpSession {
  readonly #sftp: SFTPWrapper;
  readonly #tree: FileTree;
  readonly #count: OpenCount;
  readonly #log: Log;
  readonly #opened = new Map<string, Opened>();
  #lastHandle = 0;
  #work = Promise.resolve();
  #waiting = 0;

  constructor(sftp: SFTPWrapper, tree: FileTree, count: OpenCount, log: Log) {
    this.#sftp = sftp;
    this.#tree = tree;
    this.#count = count;
    this.#log = log;
    const describe = this.#inTurn((id, path: string) =>
      sftp.attrs(id, attributesOf(tree.describe(path).bytes)),
    );
    // Modes and dates mean nothing here, and a client that could not set them would give up.
    const ignore = this.#inTurn((id) => sftp.status(id, STATUS_CODE.OK));
    sftp.on(
      "REALPATH",
      this.#inTurn((id, path: string) =>
        sftp.name(id, [fileEntryOf({ name: absolutePath(path) })]),
      ),
    );
    sftp.on("STAT", describe).on("LSTAT", describe).on("SETSTAT", ignore).on("FSETSTAT", ignore);
    sftp.on("FSTAT", this.#inTurn(this.#describeOpened));
    sftp.on("OPENDIR", this.#inTurn(this.#openFolder));
    sftp.on("READDIR", this.#inTurn(this.#readFolder));
    sftp.on("OPEN", this.#inTurn(this.#openFile));
    sftp.on("READ", this.#inTurn(this.#read));
    sftp.on("WRITE", this.#inTurn(this.#write));
    sftp.on("CLOSE", this.#inTurn(this.#close));
    sftp.on("REMOVE", this.#inTurn(this.#remove));
  }

  /** The client has sent its last request. scp fails unless it is given an exit status. */
  async finish(): Promise<void> {
    await this.#work;
    const { _protocol, outgoing } = this.#sftp as unknown as Internals;
    if (outgoing.state === "open") {
      _protocol.exitStatus(outgoing.id, 0);
    }
    this.#sftp.end();
  }

  /** The connection has gone. A file that was not closed is not written. */
  end(): void {
    this.#work = this.#work.then(() =>
      [...this.#opened.keys()].forEach((key) => this.#forget(key)),
    );
  }

  /** Requests are carried out one at a time, in order. */
  #inTurn<Values extends unknown[]>(
    work: (id: number, ...values: Values) => unknown,
  ): (id: number, ...values: Values) => void {
    return (id, ...values) => {
      const unsent = (this.#sftp as unknown as Internals)._buffer.length;
      if (this.#waiting + unsent >= MAX_UNANSWERED) {
        return this.#sftp.end();
      }
      this.#waiting++;
      this.#work = this.#work
        .then(() => work.call(this, id, ...values))
        .catch((error: unknown) => this.#refuse(id, error))
        .then(() => void this.#waiting--);
    };
  }

  #refuse(id: number, error: unknown): void {
    const isExplained = error instanceof RefusedError || error instanceof DiskError;
    if (!isExplained) {
      this.#log.error({ err: error }, "an SFTP request failed");
    }
    const status = error instanceof RefusedError ? STATUS_BY_REFUSAL[error.refusal] : undefined;
    this.#sftp.status(id, status ?? STATUS_CODE.FAILURE, isExplained ? error.message : undefined);
  }

  #give(id: number, opened: Opened): void {
    const handle = String(++this.#lastHandle);
    this.#opened.set(handle, opened);
    this.#sftp.handle(id, Buffer.from(handle));
  }

  #find<Kind extends Opened["kind"]>(handle: Buffer, ...kinds: Kind[]): Opened & { kind: Kind } {
    const opened = this.#opened.get(handle.toString());
    if (!opened || !kinds.includes(opened.kind as Kind)) {
      throw new RefusedError("invalid", "That handle is not open for this.");
    }
    return opened as Opened & { kind: Kind };
  }

  #forget(handle: string): void {
    if (this.#opened.get(handle)?.kind !== "folder") {
      this.#count.files--;
    }
    this.#opened.delete(handle);
  }

  #openFolder(id: number, path: string): void {
    if (this.#opened.size >= MAX_OPEN_FOLDERS) {
      throw new RefusedError("in-use", `At most ${MAX_OPEN_FOLDERS} folders can be open.`);
    }
    this.#give(id, { kind: "folder", unlisted: this.#tree.list(path) });
  }

  #readFolder(id: number, handle: Buffer): void {
    const entries = this.#find(handle, "folder").unlisted.splice(0, NAMES_PER_ANSWER);
    return entries.length > 0
      ? this.#sftp.name(id, entries.map(fileEntryOf))
      : this.#sftp.status(id, STATUS_CODE.EOF);
  }

  async #openFile(id: number, path: string, flags: number): Promise<void> {
    if (this.#count.files >= MAX_OPEN_FILES) {
      throw new RefusedError("in-use", `An account can have ${MAX_OPEN_FILES} files open.`);
    }
    this.#count.files++;
    try {
      const isWritten = (flags & OPEN_MODE.WRITE) !== 0;
      this.#give(
        id,
        isWritten
          ? this.#forWriting(path, flags)
          : { kind: "reading", data: await this.#tree.read(path) },
      );
    } catch (error) {
      this.#count.files--;
      throw error;
    }
  }

  #forWriting(path: string, flags: number): Opened {
    if (flags & OPEN_MODE.APPEND || !(flags & (OPEN_MODE.CREAT | OPEN_MODE.TRUNC))) {
      throw new RefusedError("invalid", "Only a whole file can be sent.");
    }
    this.#tree.checkWritable(path);
    return { kind: "writing", path, replace: !(flags & OPEN_MODE.EXCL), file: new IncomingFile() };
  }

  #describeOpened(id: number, handle: Buffer): void {
    const opened = this.#find(handle, "reading", "writing");
    const bytes = opened.kind === "reading" ? opened.data.length : opened.file.size;
    this.#sftp.attrs(id, attributesOf(bytes));
  }

  #read(id: number, handle: Buffer, offset: number, length: number): void {
    const { data } = this.#find(handle, "reading");
    const piece = data.subarray(offset, offset + Math.min(length, MAX_READ_BYTES));
    return piece.length > 0
      ? this.#sftp.data(id, Buffer.from(piece))
      : this.#sftp.status(id, STATUS_CODE.EOF);
  }

  #write(id: number, handle: Buffer, offset: number, piece: Buffer): void {
    this.#find(handle, "writing").file.write(offset, piece);
    this.#sftp.status(id, STATUS_CODE.OK);
  }

  async #close(id: number, handle: Buffer): Promise<void> {
    const opened = this.#find(handle, "folder", "reading", "writing");
    try {
      if (opened.kind === "writing") {
        await this.#tree.write(opened.path, opened.file.whole(), opened.replace);
      }
    } finally {
      this.#forget(handle.toString());
    }
    this.#sftp.status(id, STATUS_CODE.OK);
  }

  #remove(id: number, path: string): void {
    this.#tree.delete(path);
    this.#sftp.status(id, STATUS_CODE.OK);
  }
}
