// One account's segments as folders: /SEGMENT/FILE, and /SEGMENT/USER3/FILE for CP/M's user areas.
import { posix } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { userAreaOf } from "#disk-store/formats/host-paths";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Account } from "../accounts/accounts.ts";
import { isOperator } from "../accounts/roles.ts";
import { copySegment } from "../bulk/copying.ts";
import { downloadFile } from "../bulk/downloads.ts";
import { Uploads } from "../bulk/uploads.ts";
import type { System } from "../system/system.ts";
import type { SegmentFiles } from "../system/transfers.ts";

export interface TreeEntry {
  readonly name: string;
  /** Undefined for a folder. */
  readonly bytes?: number;
}

interface Place {
  readonly files: SegmentFiles;
  readonly user: number | undefined;
  /** Undefined for the segment or user area itself. */
  readonly name: string | undefined;
}

export function absolutePath(path: string): string {
  return posix.resolve("/", path);
}

function hostNameOf({ segment }: SegmentFiles, file: FileInfo): string {
  return formatOf(segment.kind).hostNameFor(file);
}

function filesIn({ files, user = 0 }: Place): FileInfo[] {
  return files.list().filter((file) => (file.user ?? 0) === user);
}

function fileAt(place: Place): FileInfo {
  const { files, user, name = "" } = place;
  const listed = filesIn(place).find((file) => hostNameOf(files, file) === name);
  return listed ?? files.require(name, user);
}

export class FileTree {
  readonly #system: System;
  readonly #signedIn: Account;
  readonly #address: string;

  /** `address` is the caller's, for the audit trail. */
  constructor(system: System, account: Account, address: string) {
    this.#system = system;
    this.#signedIn = account;
    this.#address = address;
  }

  describe(path: string): TreeEntry {
    const name = posix.basename(absolutePath(path));
    const place = name === "" ? undefined : this.#locate(path);
    return place?.name === undefined ? { name } : { name, bytes: fileAt(place).bytes };
  }

  list(path: string): TreeEntry[] {
    if (absolutePath(path) === "/") {
      const { catalogue, diskTables } = this.#system.master.state;
      const account = this.#account;
      return catalogue
        .listWithFloppies()
        .filter((segment) => diskTables.rightOfAccount(account, segment) !== "none")
        .map(({ name }) => ({ name }));
    }
    const place = this.#locate(path);
    if (place.name !== undefined) {
      throw new RefusedError("missing", `${path} is not a folder.`);
    }
    const { files, user } = place;
    const areas = new Set(user === undefined ? files.list().map((file) => file.user) : []);
    return [
      ...[...areas].filter(Boolean).map((area) => ({ name: `USER${area}` })),
      ...filesIn(place).map((file) => ({ name: hostNameOf(files, file), bytes: file.bytes })),
    ];
  }

  async read(path: string): Promise<Uint8Array> {
    const place = this.#locate(path);
    const { files, user } = place;
    const copy = (): ReturnType<typeof copySegment> =>
      copySegment(this.#system.master.state, files.segment);
    return (await downloadFile(files, copy, fileAt(place).name, { user })).data;
  }

  /** Throws if `write` would be refused for the place or the name. */
  checkWritable(path: string): void {
    const { files, name = "" } = this.#locate(path);
    files.checkWritable();
    formatOf(files.segment.kind).nameFor(name);
  }

  async write(path: string, data: Uint8Array, replace: boolean): Promise<void> {
    const { files, user, name = "" } = this.#locate(path);
    const uploads = new Uploads(this.#system, this.#account, files.segment.name);
    await uploads.putFile(name, data, { replace, user });
    this.#record("Put a file by SFTP", path);
  }

  delete(path: string): void {
    const place = this.#locate(path);
    place.files.delete(fileAt(place).name, place.user);
    this.#record("Delete a file by SFTP", path);
  }

  /** With its rights as they are now. */
  get #account(): Account {
    const account = this.#system.accounts.readmit(this.#signedIn);
    if (!account) {
      throw new RefusedError("forbidden", "This sign-in has ended.");
    }
    return account;
  }

  #locate(path: string): Place {
    const [segment = "", ...rest] = absolutePath(path).slice(1).split("/");
    const files = this.#system.files(this.#account, segment);
    const user = files.segment.kind === "cpm" ? userAreaOf(`${rest[0]}/`) : undefined;
    const [name, ...deeper] = user === undefined ? rest : rest.slice(1);
    if (deeper.length > 0) {
      throw new RefusedError("missing", "A segment has no folders.");
    }
    return { files, user, name };
  }

  #record(action: string, path: string): void {
    this.#system.audit.record({
      kind: isOperator({ account: this.#signedIn }) ? "operator" : "user",
      account: this.#signedIn.name,
      address: this.#address,
      action,
      detail: absolutePath(path),
    });
  }
}
