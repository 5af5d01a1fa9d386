// A request that may take long. Unlike fetch, XMLHttpRequest tells how much of a body has gone out.
import { ApiError, HttpStatus, messageOf, refusalIn } from "./api.ts";
import { element } from "./dom.ts";
import type { Notices, Progress } from "./notices.ts";

/** By then the browser has long since taken the file. */
const OBJECT_URL_MS = 60_000;
const FIRST_FAILURE_STATUS = 300;

function transfer(method: string, url: URL, progress: Progress, body?: Blob): Promise<File> {
  const request = new XMLHttpRequest();
  let isAborted = false;
  const abort = (): void => {
    isAborted = true;
    request.abort();
  };
  request.open(method, url);
  request.responseType = "blob";
  (body ? request.upload : request).addEventListener("progress", ({ loaded, total }) => {
    if (total > 0) {
      progress.advance(loaded / total);
    }
  });
  if (body) {
    // From here on the master does what it was asked, so its answer must be heard.
    request.upload.addEventListener("load", () => {
      progress.signal.removeEventListener("abort", abort);
      progress.setStoppable?.(false);
    });
  }

  async function result(): Promise<File> {
    const { status } = request;
    progress.signal.removeEventListener("abort", abort);
    if (isAborted) {
      progress.signal.throwIfAborted();
    }
    if (status === HttpStatus.unreachable) {
      throw new ApiError(status, "The master cannot be reached.");
    }
    if (status >= FIRST_FAILURE_STATUS) {
      throw await refusalIn(new Response(request.response as Blob, { status }));
    }
    const disposition = request.getResponseHeader("content-disposition") ?? "";
    const name = /filename="([^"]+)"/.exec(disposition)?.[1] ?? "download";
    return new File([request.response as Blob], name, { type: "application/octet-stream" });
  }

  progress.signal.throwIfAborted();
  progress.signal.addEventListener("abort", abort);
  progress.setStoppable?.(true);
  return new Promise((resolve) => {
    request.addEventListener("loadend", () => resolve(result()));
    request.send(body?.slice(0, body.size, "application/octet-stream"));
  });
}

/** Sends bytes, and gives the JSON that answers them. */
export async function upload<Answer>(
  method: "PUT" | "POST",
  url: URL,
  body: Blob,
  progress: Progress,
): Promise<Answer> {
  return JSON.parse(await (await transfer(method, url, progress, body)).text()) as Answer;
}

export function wasCancelled(error: unknown): boolean {
  return error instanceof DOMException && error.name === "AbortError";
}

export function fetchFile(url: URL, progress: Progress): Promise<File> {
  return transfer("GET", url, progress);
}

/** Onto the user's own disk. */
export function save(file: File): void {
  const url = URL.createObjectURL(file);
  element("a", { href: url, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(url), OBJECT_URL_MS);
}

/** Fetches and saves, or says why not. */
export async function download(url: URL, what: string, notices: Notices): Promise<void> {
  try {
    save(await notices.during(`Fetching ${what}…`, (progress) => fetchFile(url, progress)));
  } catch (error) {
    if (!wasCancelled(error)) {
      notices.show("error", `Could not download ${what}.`, [messageOf(error)]);
    }
  }
}
