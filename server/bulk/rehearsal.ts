// A batch of files is converted, and tried on a copy of the directory, before any of it goes in.
import { posix } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { isLitter } from "#disk-store/formats/host-paths";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Converted } from "#disk-store/formats/text";
import { SECTOR_SIZE, type SegmentKind } from "#protocol";
import { runNow } from "#task";
import { putAll, type Destination } from "../system/archives.ts";
import type { PutOptions } from "../system/transfers.ts";
import type { PathAndData } from "../system/zip.ts";

/** The segment as it stands. */
export interface Rehearsal {
  readonly segment: Segment;
  readonly directory: Uint8Array;
  readonly busySectors: ReadonlySet<number> | undefined;
  readonly options: PutOptions;
}

/** A file as the segment will hold it. */
export interface Incoming extends PathAndData, Converted {
  /** Why it could not be converted. */
  readonly fault?: string;
}

export function convert(kind: SegmentKind, hostName: string, data: Uint8Array): Converted {
  return formatOf(kind).fromHost(hostName, data);
}

function incomingFor(file: PathAndData, { segment, options }: Rehearsal): Incoming {
  if (options.binary) {
    return { ...file, warnings: [] };
  }
  try {
    return { ...file, ...convert(segment.kind, posix.basename(file.path), file.data) };
  } catch (error) {
    if (!(error instanceof RefusedError)) {
      throw error;
    }
    return { ...file, data: new Uint8Array(), warnings: [], fault: error.message };
  }
}

function standInFor({ segment, directory, busySectors }: Rehearsal): Destination {
  const bytes = new Uint8Array(segment.sectors * SECTOR_SIZE);
  bytes.set(directory);
  const volume = new MemoryVolume(bytes, segment.directorySectors);
  const busy = busySectors && new Set(busySectors);
  return {
    segment,
    together: (work) => work(),
    put(hostName, data, options) {
      const importing = formatOf(segment.kind).importFile(volume, hostName, data, {
        ...options,
        busySectors: busy,
      });
      const imported = runNow(importing);
      imported.freedSectors.forEach((sector) => busy?.add(sector));
      return imported;
    },
  };
}

/** A "no-room" refusal if they would not all fit. */
export function rehearse(batch: readonly PathAndData[], rehearsal: Rehearsal): Incoming[] {
  const incoming = batch
    .filter(({ path }) => !isLitter(path))
    .map((file) => incomingFor(file, rehearsal));
  const sound = incoming.filter(({ fault }) => fault === undefined);
  putAll(standInFor(rehearsal), sound, { ...rehearsal.options, binary: true });
  return incoming;
}
