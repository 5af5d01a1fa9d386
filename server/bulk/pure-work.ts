// The long parts of transfers that need no master. These run on a thread: see `onThread`.
import { readImage, writeImage, type FormatChoice } from "#disk-store/formats/images/index";
import type { SegmentKind } from "#protocol";
import { layOut, type Layout } from "../master/segments/layout.ts";
import { getAll } from "../system/archives.ts";
import { ReadableFiles, type DownloadOptions, type HostFile } from "../system/transfers.ts";
import { readZip, writeZip } from "../system/zip.ts";
import { rehearse, type Incoming, type Rehearsal } from "./rehearsal.ts";
import { CopyVolume, type SectorsCopy, type SegmentCopy } from "./segment-copy.ts";

export { convert } from "./rehearsal.ts";

export interface UnpackedImage {
  readonly formatName: string;
  readonly kind: SegmentKind;
  readonly copy: SectorsCopy;
  readonly warnings: readonly string[];
}

export interface PackedImage {
  readonly formatName: string;
  readonly extension: string;
  readonly bytes: Uint8Array;
}

function filesOf(copy: SegmentCopy): ReadableFiles {
  return new ReadableFiles(copy.segment, new CopyVolume(copy));
}

export function download(copy: SegmentCopy, name: string, options: DownloadOptions): HostFile {
  return filesOf(copy).download(name, options);
}

export function packArchive(copy: SegmentCopy, options: DownloadOptions): Uint8Array {
  return writeZip(getAll(filesOf(copy), options));
}

export async function unpackArchive(
  archive: Uint8Array,
  rehearsal: Rehearsal,
): Promise<Incoming[]> {
  return rehearse(await readZip(archive), rehearsal);
}

export function unpackImage(image: Uint8Array, choice: FormatChoice): UnpackedImage {
  const { format, volume, warnings } = readImage(image, choice);
  const copy = { bytes: volume.bytes, directorySectors: volume.directorySectors };
  return { formatName: format.name, kind: format.kind, copy, warnings };
}

export function packImage(
  copy: SegmentCopy,
  choice: Parameters<typeof writeImage>[2],
): PackedImage {
  const { format, bytes } = writeImage(new CopyVolume(copy), copy.segment.kind, choice);
  return { formatName: format.name, extension: format.extension, bytes };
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
