// A batch of files is converted, and tried on a copy of the directory, before any of it goes in.
import { posix } from "node:path";
import type { Unpacked, UnpackedFile } from "#disk-store/formats/archives/index";
import { RefusedError } from "#disk-store/formats/errors";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Converted } from "#disk-store/formats/text";
import type { SegmentKind } from "#protocol";
import { runNow } from "#task";
import { putAll, type Destination, type PathAndData } from "../system/archives.ts";
import type { PutOptions } from "../system/transfers.ts";
import { DirectoryVolume, type Standing } from "../system/write-plan.ts";

export interface Rehearsal extends Standing {
  readonly options: PutOptions;
}

/** A file as the segment will hold it. */
export interface Incoming extends PathAndData, Converted {
  /** Why it could not be unpacked or converted. */
  readonly fault?: string;
}

export function convert(kind: SegmentKind, hostName: string, data: Uint8Array): Converted {
  return formatOf(kind).fromHost(hostName, data);
}

function leftOut(path: string, fault: string): Incoming {
  return { path, data: new Uint8Array(), warnings: [], fault };
}

function incomingFor(file: UnpackedFile, { segment, options }: Rehearsal): Incoming {
  if (options.binary || (file.isPeriod && segment.kind === "cpm")) {
    return file;
  }
  try {
    const { data, warnings } = convert(segment.kind, posix.basename(file.path), file.data);
    return { path: file.path, data, warnings: [...file.warnings, ...warnings] };
  } catch (error) {
    if (!(error instanceof RefusedError)) {
      throw error;
    }
    return leftOut(file.path, error.message);
  }
}

function standInFor(standing: Standing): Destination {
  const { segment, busySectors } = standing;
  const volume = new DirectoryVolume(standing);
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
export function rehearse({ files, losses }: Unpacked, rehearsal: Rehearsal): Incoming[] {
  const incoming = [
    ...files.map((file) => incomingFor(file, rehearsal)),
    ...losses.map(({ path, message }) => leftOut(path, message)),
  ];
  const sound = incoming.filter(({ fault }) => fault === undefined);
  putAll(standInFor(rehearsal), sound, { ...rehearsal.options, binary: true });
  return incoming;
}
