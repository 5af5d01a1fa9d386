// A document is made on a thread, whatever the job holds, and is given up when nobody wants it.
import { ThreadPool } from "../threads/thread-pool.ts";
import type { DocumentFormat, Stationery } from "./configuration.ts";
import type { Job } from "./job-store.ts";
import { renderDocument } from "./paper/document.ts";

/** A text of this size takes a slice or two at worst. */
const MOST_TEXT_AT_ONCE = 8 * 1024;

const renderers = new ThreadPool<{ renderDocument: typeof renderDocument }>(
  "server/spooler/paper/document",
);

export function render(
  job: Job,
  bytes: Uint8Array,
  format: DocumentFormat,
  stationery: Stationery,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const isQuick = format !== "pdf" && bytes.length * job.copies <= MOST_TEXT_AT_ONCE;
  return isQuick
    ? renderDocument(job, bytes, format, stationery)
    : renderers.call("renderDocument", [job, bytes, format, stationery], signal);
}
