// A file of any size out of a segment or a snapshot, with no terminal kept waiting.
import type { DownloadOptions, HostFile, ReadableFiles } from "../system/transfers.ts";
import { onThread } from "./on-thread.ts";
import type { SegmentCopy } from "./segment-copy.ts";

/** Up to this, a file is read and converted in a slice or two. */
const MOST_READ_AT_ONCE = 512 * 1024;

/** `copy` copies what `files` reads. It is called only for a large file. */
export async function downloadFile(
  files: ReadableFiles,
  copy: () => Promise<SegmentCopy>,
  name: string,
  options: DownloadOptions,
): Promise<HostFile> {
  return files.require(name, options.user).bytes <= MOST_READ_AT_ONCE
    ? files.download(name, options)
    : onThread.call("download", [await copy(), name, options]);
}
