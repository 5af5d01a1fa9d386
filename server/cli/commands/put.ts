// `mdzos put`: files, folders and archives.
import { readdirSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { archiveKindOf, givenArchiveKindOf } from "#disk-store/formats/archives/signatures";
import { RefusedError } from "#disk-store/formats/errors";
import { isLitter, pathInUserArea, userAreaOf } from "#disk-store/formats/host-paths";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { PutResult, SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { ArrivalRow } from "../../http/routes/files.ts";
import { ApiError, findMaster, type ApiClient, type MasterFlags } from "../api-client.ts";
import { explaining, readHostFile } from "../host-files.ts";
import { printLine, printWarning, reportError } from "../output.ts";

/** Four times what a directory holds: more is the wrong folder, such as a home directory. */
const MAX_FOLDER_FILES = 4096;
const MAX_FOLDER_BYTES = 64 * 1024 * 1024;
/** Only their names tell of the files that the master takes out of a ZIP. */
const PACKED_NAME = /\.(LBR|AR[CK]|LZH|ZIP|(?!SYS|SYM|AZM)\w[QZY]\w)$/;

interface PutFlags extends MasterFlags {
  readonly replace?: boolean;
  readonly binary?: boolean;
  readonly keepZip?: boolean;
  readonly unpack?: boolean;
  readonly user?: number;
}

interface Upload {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly user?: number;
  readonly isArchive: boolean;
}

/** Links to folders are not followed, so that none can lead round in a circle. */
function* pathsWithin(folder: string, within = ""): Generator<string> {
  const entries = explaining(join(folder, within), () =>
    readdirSync(join(folder, within), { withFileTypes: true }),
  );
  for (const entry of entries.sort((first, second) => (first.name < second.name ? -1 : 1))) {
    const path = posix.join(within, entry.name);
    if (isLitter(path)) {
      continue;
    }
    if (entry.isDirectory()) {
      yield* pathsWithin(folder, path);
    } else if (statSync(join(folder, path), { throwIfNoEntry: false })?.isFile()) {
      yield path;
    }
  }
}

function uploadsInFolder(folder: string, { unpack = false }: PutFlags): Upload[] {
  const uploads: Upload[] = [];
  let size = 0;
  for (const within of pathsWithin(folder)) {
    const path = join(folder, within);
    const bytes = readHostFile(path);
    const isArchive = unpack && archiveKindOf(path, bytes) !== undefined;
    uploads.push({ path, bytes, user: userAreaOf(within), isArchive });
    size += bytes.length;
    if (uploads.length > MAX_FOLDER_FILES || size > MAX_FOLDER_BYTES) {
      throw new Error(`${folder} has more files, or more in them, than any segment holds.`);
    }
  }
  return uploads;
}

function uploadsAt(path: string, flags: PutFlags): Upload[] {
  if (explaining(path, () => statSync(path)).isDirectory()) {
    return uploadsInFolder(path, flags);
  }
  const bytes = readHostFile(path);
  const kind = givenArchiveKindOf(path, bytes);
  const isArchive = flags.unpack ? kind !== undefined : kind === "zip" && !flags.keepZip;
  return [{ path, bytes, isArchive }];
}

class Sender {
  readonly #master: ApiClient;
  readonly #segment: SegmentRow;
  readonly #flags: PutFlags;
  /** The path that took each name, so that no file of this command replaces another. */
  readonly #sent = new Map<string, string>();
  /** The names of the archives that have gone in as files. */
  readonly stillPacked: string[] = [];

  constructor(master: ApiClient, segment: SegmentRow, flags: PutFlags) {
    this.#master = master;
    this.#segment = segment;
    this.#flags = flags;
  }

  async send(upload: Upload): Promise<void> {
    try {
      await (upload.isArchive ? this.#sendArchive(upload) : this.#sendFile(upload));
    } catch (error) {
      if (!(error instanceof ApiError || error instanceof RefusedError)) {
        throw error;
      }
      const outcome = error instanceof ApiError && error.word === "exists" ? "clash" : "refused";
      this.#show({ path: upload.path, outcome, message: error.message, warnings: [] });
    }
  }

  async #sendFile({ path, bytes, user = this.#flags.user }: Upload): Promise<void> {
    const { replace, binary } = this.#flags;
    const { name: segment, kind } = this.#segment;
    const name = formatOf(kind).nameFor(basename(path));
    const earlier = this.#sent.get(pathInUserArea(name, kind === "cpm" ? user : undefined));
    if (earlier !== undefined) {
      throw new RefusedError("exists", `${name} exists already: ${earlier} has taken that name.`);
    }
    const result = await this.#master.json<PutResult>(
      ["segments", segment, "files", basename(path)],
      {
        method: "PUT",
        query: { replace, binary, user },
        bytes,
      },
    );
    if (archiveKindOf(path, bytes)) {
      this.stillPacked.push(result.file.name);
    }
    this.#show({ ...result, path, outcome: result.replaced ? "replaced" : "added" });
  }

  async #sendArchive({ path, bytes, user = this.#flags.user }: Upload): Promise<void> {
    const { replace, binary, unpack } = this.#flags;
    const arrivals = await this.#master.json<ArrivalRow[]>(
      ["segments", this.#segment.name, ...(unpack ? ["archives", basename(path)] : ["zip"])],
      {
        method: "POST",
        query: { replace, binary, user },
        bytes,
      },
    );
    if (arrivals.length === 0) {
      printWarning(`${path} holds no files.`);
    }
    const names = arrivals.flatMap(({ file }) => (file ? [file.name] : []));
    this.stillPacked.push(...names.filter((name) => PACKED_NAME.test(name)));
    arrivals.forEach((arrival) =>
      this.#show({ ...arrival, path: arrival.path ? `${path}/${arrival.path}` : path }),
    );
  }

  #show({ path, outcome, file, message, warnings }: ArrivalRow): void {
    if (!file) {
      const mayReplace = outcome === "clash" && !this.#flags.replace;
      return reportError(`${path}: ${message}${mayReplace ? " Use --replace to replace it." : ""}`);
    }
    this.#sent.set(pathInUserArea(file.name, file.user), path);
    printLine(`${path} -> ${file.name}${outcome === "replaced" ? " (replaced)" : ""}`);
    warnings.forEach((warning) => printWarning(`${path}: ${warning}`));
  }
}

function hintAtUnpacking([first, ...others]: readonly string[]): void {
  if (first !== undefined) {
    const subject = others.length > 0 ? `${first} and ${others.length} more are` : `${first} is`;
    printWarning(`${subject} still packed. With --unpack, put gives the files within.`);
  }
}

export async function putFiles(segment: string, paths: string[], flags: PutFlags): Promise<void> {
  const master = findMaster(flags);
  // A wrong segment or an unreadable file stops it before anything is copied.
  const sender = new Sender(master, await master.json<SegmentRow>(["segments", segment]), flags);
  const uploads = paths.flatMap((path) => uploadsAt(path, flags));
  for (const upload of uploads) {
    await sender.send(upload);
  }
  if (!flags.unpack && !flags.keepZip && !flags.binary) {
    hintAtUnpacking(sender.stillPacked);
  }
}
