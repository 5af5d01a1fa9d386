// The long parts of transfers that need no master. These run on a thread: see `onThread`.
import { zipSync } from "fflate";
import { unpack } from "#disk-store/formats/archives/index";
import {
  readImage,
  writeImage,
  type Origin,
  type ReadChoice,
  type WriteChoice,
} from "#disk-store/formats/images/index";
import type { FileName, ImportOptions } from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Converted } from "#disk-store/formats/text";
import type { SegmentKind } from "#protocol";
import { layOut, type Layout } from "../master/segments/layout.ts";
import { getAll } from "../system/archives.ts";
import { ReadableFiles, type DownloadOptions, type HostFile } from "../system/transfers.ts";
import { planWrites, type Standing, type WritePlan } from "../system/write-plan.ts";
import { convert, rehearse, type Incoming, type Rehearsal } from "./rehearsal.ts";
import { CopyVolume, type SectorsCopy, type SegmentCopy } from "./segment-copy.ts";

export interface Archive {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Whether the archives within it are opened too. */
  readonly nested: boolean;
}

export interface UnpackedImage {
  readonly formatName: string;
  readonly origin: Origin;
  readonly kind: SegmentKind;
  readonly copy: SectorsCopy;
  readonly warnings: readonly string[];
}

export interface PackedImage {
  readonly formatName: string;
  readonly containerName?: string;
  readonly extension: string;
  readonly bytes: Uint8Array;
  readonly warnings: readonly string[];
}

function filesOf(copy: SegmentCopy): ReadableFiles {
  return new ReadableFiles(copy.segment, new CopyVolume(copy));
}

export function download(copy: SegmentCopy, name: string, options: DownloadOptions): HostFile {
  return filesOf(copy).download(name, options);
}

export function planPut(
  standing: Standing,
  hostName: string,
  hostData: Uint8Array,
  options: ImportOptions,
): Converted & { plan?: WritePlan } {
  const { segment, busySectors } = standing;
  const { data, warnings } = options.binary
    ? { data: hostData, warnings: [] }
    : convert(segment.kind, hostName, hostData);
  const plan = planWrites(standing, (volume) =>
    formatOf(segment.kind).importFile(volume, hostName, data, {
      ...options,
      binary: true,
      busySectors,
    }),
  );
  return { data, warnings, plan };
}

/** The copy comes back too. */
export function planRestore(
  standing: Standing,
  copy: SegmentCopy,
  file: FileName,
): { copy: SegmentCopy; plan?: WritePlan } {
  const { upkeep } = formatOf(standing.segment.kind);
  const plan = planWrites(standing, (volume) =>
    upkeep.copyFile(new CopyVolume(copy), volume, file, standing.busySectors),
  );
  return { copy, plan };
}

export function packArchive(copy: SegmentCopy, options: DownloadOptions): Uint8Array {
  const files = getAll(filesOf(copy), options);
  return zipSync(Object.fromEntries(files.map(({ path, data }) => [path, data])));
}

export function unpackArchive({ name, bytes, nested }: Archive, rehearsal: Rehearsal): Incoming[] {
  return rehearse(unpack(name, bytes, { nested }), rehearsal);
}

export function unpackImage(image: Uint8Array, choice: ReadChoice): UnpackedImage {
  const { format, origin, volume, warnings } = readImage(image, choice);
  const copy = { bytes: volume.bytes, directorySectors: volume.directorySectors };
  return { formatName: format.name, origin, kind: format.kind, copy, warnings };
}

export function packImage(copy: SegmentCopy, choice: WriteChoice): PackedImage {
  const { format, container, ...image } = writeImage(
    new CopyVolume(copy),
    copy.segment.kind,
    choice,
  );
  const { extension } = container ?? format;
  return { ...image, formatName: format.name, containerName: container?.name, extension };
}

export function layOutCopy(
  kind: SegmentKind,
  copy: SectorsCopy,
  sectors: number,
  directorySectors?: number,
): Layout {
  const layout = layOut(kind, new CopyVolume(copy), sectors, directorySectors);
  return { bytes: layout.bytes, directorySectors: layout.directorySectors };
}
