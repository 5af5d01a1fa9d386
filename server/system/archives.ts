// Many files at once, to and from a segment.
import { posix } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { pathInUserArea, userAreaOf } from "#disk-store/formats/host-paths";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { DownloadOptions, PutOptions, ReadableFiles, SegmentFiles } from "./transfers.ts";

export const OUTCOMES = ["added", "replaced", "clash", "refused"] as const;

export interface PathAndData {
  /** With / between folders. */
  readonly path: string;
  readonly data: Uint8Array;
}

export interface Arrival {
  readonly path: string;
  readonly outcome: (typeof OUTCOMES)[number];
  readonly file?: FileInfo;
  /** Why it was left out. */
  readonly message?: string;
  readonly warnings: readonly string[];
}

export type Destination = Pick<SegmentFiles, "segment" | "put" | "together">;

/** `arrived` has the path that took each name, so that no file of a batch replaces another. */
export function putOne(
  files: Destination,
  { path, data }: PathAndData,
  options: PutOptions,
  arrived: Map<string, string>,
): Arrival {
  const hostName = posix.basename(path);
  const user = files.segment.kind === "cpm" ? (userAreaOf(path) ?? options.user) : undefined;
  try {
    const name = formatOf(files.segment.kind).nameFor(hostName);
    const earlier = arrived.get(pathInUserArea(name, user));
    if (earlier !== undefined) {
      throw new RefusedError("exists", `${name} exists already: ${earlier} has taken that name.`);
    }
    const { file, replaced, warnings } = files.put(hostName, data, { ...options, user });
    arrived.set(pathInUserArea(name, user), path);
    return { path, outcome: replaced ? "replaced" : "added", file, warnings };
  } catch (error) {
    if (!(error instanceof RefusedError) || error.refusal === "no-room") {
      throw error;
    }
    const outcome = error.refusal === "exists" ? "clash" : "refused";
    return { path, outcome, message: error.message, warnings: [] };
  }
}

/** For an error that has left a batch's segment as it was. */
export function explainNoRoom(error: unknown): unknown {
  return error instanceof RefusedError && error.refusal === "no-room"
    ? new RefusedError(
        "no-room",
        `The archive does not fit, so nothing was copied. ${error.message}`,
      )
    : error;
}

/** A file that cannot go in is reported and left out. If room runs out, none goes in. */
export function putAll(
  files: Destination,
  batch: readonly PathAndData[],
  options: PutOptions,
): Arrival[] {
  const arrived = new Map<string, string>();
  try {
    return files.together(() => batch.map((file) => putOne(files, file, options, arrived)));
  } catch (error) {
    throw explainNoRoom(error);
  }
}

/** Two files whose names come to the same on the host are told apart by a number. */
export function getAll(files: ReadableFiles, { listing }: DownloadOptions): PathAndData[] {
  const taken = new Set<string>();
  return files.list().map(({ name, user }) => {
    const { hostName, data } = files.download(name, { user, listing });
    const wanted = pathInUserArea(hostName, user);
    let path = wanted;
    for (let copy = 1; taken.has(path.toUpperCase()); copy++) {
      path = `${wanted}.${copy}`;
    }
    taken.add(path.toUpperCase());
    return { path, data };
  });
}
