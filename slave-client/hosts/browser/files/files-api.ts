// The master's routes for files, now and as snapshots have them.
import type { SegmentAccess } from "#disk-store/formats/segment-file";
import type { FileInfo, Imported } from "#disk-store/formats/segment-format";
import type { SegmentKind } from "#protocol";
import { request, requestJson } from "../page/api.ts";
import type { Progress } from "../page/notices.ts";
import type { SystemAddress } from "../page/system-address.ts";
import { upload } from "../page/transfer.ts";
import type { Place } from "./place.ts";

/** The most that the master takes in one file. */
export const MAX_UPLOAD_BYTES = 16 * 1024 * 1024;

export interface SegmentSummary {
  readonly name: string;
  readonly kind: SegmentKind;
  readonly access: SegmentAccess;
}

export interface SnapshotSummary {
  readonly id: number;
  readonly label: string;
  readonly created: string;
  readonly orphan: boolean;
}

/** A segment as it is, or one of its snapshots. */
export interface Source {
  readonly segment: string;
  readonly snapshot?: number;
}

export type Upload = Omit<Imported, "freedSectors">;

/** What became of one file of an archive. */
export interface Arrival {
  readonly path: string;
  readonly outcome: "added" | "replaced" | "clash" | "refused";
  readonly file?: FileInfo;
  readonly message?: string;
  readonly warnings: readonly string[];
}

export interface ErasedFile {
  readonly version: number;
  readonly name: string;
  readonly bytes: number;
  readonly time: string;
  readonly account: string;
  readonly fate: "erased" | "overwritten";
  /** Whether a file of its name is on the disk. */
  readonly exists: boolean;
}

export interface Undeleted {
  readonly name: string;
  readonly outcome: "restored" | "replaced" | "exists" | "refused";
  readonly message?: string;
}

export type PutOptions = { user?: number; replace: boolean; binary: boolean };

function filesPath({ segment, snapshot }: Source): string[] {
  return snapshot === undefined
    ? ["api", "segments", segment, "files"]
    : ["api", "snapshots", String(snapshot), "files"];
}

/** A switch that is off is left out, which keeps the audit trail short. */
function queryOf({ user, replace, binary }: PutOptions): Partial<PutOptions> {
  return { user, replace: replace || undefined, binary: binary || undefined };
}

export class FilesApi {
  readonly #address: SystemAddress;

  constructor(address: SystemAddress) {
    this.#address = address;
  }

  segments(): Promise<SegmentSummary[]> {
    return requestJson(this.#address.route(["api", "segments"], { floppies: true }));
  }

  snapshots(segment: string): Promise<SnapshotSummary[]> {
    return requestJson(this.#address.route(["api", "snapshots"], { segment }));
  }

  list(source: Source): Promise<FileInfo[]> {
    return requestJson(this.#address.route(filesPath(source)));
  }

  fileUrl(source: Source, { name, user }: FileInfo, asText = false): URL {
    return this.#address.route([...filesPath(source), name], { user, text: asText || undefined });
  }

  archiveUrl(segment: string): URL {
    return this.#address.route(["api", "segments", segment, "zip"]);
  }

  put(segment: string, file: File, options: PutOptions, progress: Progress): Promise<Upload> {
    const url = this.#address.route([...filesPath({ segment }), file.name], queryOf(options));
    return upload("PUT", url, file, progress);
  }

  unpack(segment: string, file: File, options: PutOptions, progress: Progress): Promise<Arrival[]> {
    const path = ["api", "segments", segment, "archives", file.name];
    return upload("POST", this.#address.route(path, queryOf(options)), file, progress);
  }

  async delete(segment: string, file: FileInfo): Promise<void> {
    await request(this.fileUrl({ segment }, file), { method: "DELETE" });
  }

  erased({ segment, user }: Place): Promise<ErasedFile[]> {
    return requestJson(this.#address.route(["api", "segments", segment, "erased"], { user }));
  }

  /** With no file, all that are not on the disk. */
  undelete({ segment, user }: Place, file?: ErasedFile): Promise<Undeleted[]> {
    const query = {
      pattern: file?.name ?? "*",
      user,
      version: file?.version,
      replace: file?.exists || undefined,
    };
    const url = this.#address.route(["api", "segments", segment, "undelete"], query);
    return requestJson(url, { method: "POST" });
  }

  async restore(source: Source, { name, user }: FileInfo): Promise<void> {
    const url = this.#address.route([...filesPath(source), name, "restore"], { user });
    await request(url, { method: "POST" });
  }
}
