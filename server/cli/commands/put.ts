// `mdzos put`: files, folders and ZIP archives.
import { readdirSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { isLitter, pathInUserArea, userAreaOf } from "#disk-store/formats/host-paths";
import { formatOf } from "#disk-store/formats/segment-formats";
import { textOf } from "#protocol";
import type { PutResult, SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { ArrivalRow } from "../../http/routes/files.ts";
import { ApiError, findMaster, type ApiClient, type MasterFlags } from "../api-client.ts";
import { explaining, readHostFile } from "../host-files.ts";
import { printLine, printWarning, reportError } from "../output.ts";

/** Four times what a directory holds: more is the wrong folder, such as a home directory. */
const MAX_FOLDER_FILES = 4096;
const MAX_FOLDER_BYTES = 64 * 1024 * 1024;
/** With a first file, and with none. */
const ZIP_SIGNATURES = ["PK\x03\x04", "PK\x05\x06"];

interface PutFlags extends MasterFlags {
  readonly replace?: boolean;
  readonly binary?: boolean;
  readonly keepZip?: boolean;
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

function uploadsInFolder(folder: string): Upload[] {
  const uploads: Upload[] = [];
  let size = 0;
  for (const within of pathsWithin(folder)) {
    const path = join(folder, within);
    const bytes = readHostFile(path);
    uploads.push({ path, bytes, user: userAreaOf(within), isArchive: false });
    size += bytes.length;
    if (uploads.length > MAX_FOLDER_FILES || size > MAX_FOLDER_BYTES) {
      throw new Error(`${folder} has more files, or more in them, than any segment holds.`);
    }
  }
  return uploads;
}

function uploadsAt(path: string, { keepZip }: PutFlags): Upload[] {
  if (explaining(path, () => statSync(path)).isDirectory()) {
    return uploadsInFolder(path);
  }
  const bytes = readHostFile(path);
  const isZip = /\.zip$/i.test(path) || ZIP_SIGNATURES.includes(textOf(bytes.subarray(0, 4)));
  return [{ path, bytes, isArchive: isZip && !keepZip }];
}

class Sender {
  readonly #master: ApiClient;
  readonly #segment: SegmentRow;
  readonly #flags: PutFlags;
  /** The path that took each name, so that no file of this command replaces another. */
  readonly #sent = new Map<string, string>();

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
    this.#show({ ...result, path, outcome: result.replaced ? "replaced" : "added" });
  }

  async #sendArchive({ path, bytes }: Upload): Promise<void> {
    const { replace, binary, user } = this.#flags;
    const arrivals = await this.#master.json<ArrivalRow[]>(
      ["segments", this.#segment.name, "zip"],
      {
        method: "POST",
        query: { replace, binary, user },
        bytes,
      },
    );
    if (arrivals.length === 0) {
      printWarning(`${path} holds no files.`);
    }
    arrivals.forEach((arrival) => this.#show({ ...arrival, path: `${path}/${arrival.path}` }));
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

export async function putFiles(segment: string, paths: string[], flags: PutFlags): Promise<void> {
  const master = findMaster(flags);
  // A wrong segment or an unreadable file stops it before anything is copied.
  const sender = new Sender(master, await master.json<SegmentRow>(["segments", segment]), flags);
  for (const upload of paths.flatMap((path) => uploadsAt(path, flags))) {
    await sender.send(upload);
  }
}
