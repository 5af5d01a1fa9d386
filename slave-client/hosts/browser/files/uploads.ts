// Puts the user's files on a segment, one after another, and says what became of each.
import { givenArchiveKindOf, SIGNATURE_BYTES } from "#disk-store/formats/archives/signatures";
import { userAreaOf } from "#disk-store/formats/host-paths";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { ApiError, messageOf } from "../page/api.ts";
import { ask } from "../page/ask.ts";
import type { Notices, Progress } from "../page/notices.ts";
import { wasCancelled } from "../page/transfer.ts";
import { counted, describeBytes } from "../page/wording.ts";
import { MAX_UPLOAD_BYTES, type FilesApi, type PutOptions } from "./files-api.ts";
import type { PickedFile } from "./picked-files.ts";
import { describePlace, type Place } from "./place.ts";

/** A question names no more clashes than this. */
const MOST_NAMED = 8;

/** Read first, since a request for a file that has gone would only say that it failed. */
async function readable(file: File): Promise<File> {
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(`It is larger than ${describeBytes(MAX_UPLOAD_BYTES)}.`);
  }
  const content = await file.arrayBuffer().catch(() => {
    throw new Error("It cannot be read.");
  });
  return new File([content], file.name);
}

/** An archive that came inside a folder is one of that folder's files. */
async function isLooseArchive({ file, path }: PickedFile): Promise<boolean> {
  const start = new Uint8Array(await file.slice(0, SIGNATURE_BYTES).arrayBuffer());
  return !path.includes("/") && givenArchiveKindOf(path, start) !== undefined;
}

/** The master's messages often begin with the name already. */
function about(name: string, message: string): string {
  return message.toUpperCase().startsWith(name.toUpperCase()) ? message : `${name}: ${message}`;
}

function baseName(path: string): string {
  return path.replace(/.*\//s, "");
}

function named(names: readonly string[]): string {
  return names.length > 1 ? `${names.length} files` : names.join();
}

/** One drop, or one use of the file chooser. */
export class UploadBatch {
  readonly #api: FilesApi;
  readonly #notices: Notices;
  readonly #place: Place;
  readonly #isExact: boolean;
  readonly #stored: FileInfo[] = [];
  readonly #skipped: string[] = [];
  readonly #warnings: string[] = [];
  readonly #failures: string[] = [];
  #standingAnswer: "Replace all" | "Skip all" | undefined;
  #areMoreToCome = false;

  constructor(api: FilesApi, notices: Notices, place: Place, isExact: boolean) {
    this.#api = api;
    this.#notices = notices;
    this.#place = place;
    this.#isExact = isExact;
  }

  async send(files: readonly PickedFile[]): Promise<void> {
    if (files.length === 0) {
      throw new Error("There are no files in that.");
    }
    const text = `Sending ${named(files.map(({ path }) => path))}…`;
    await this.#notices.during(text, (progress) => this.#sendAll(files, progress));
    this.#report();
  }

  async #sendAll(files: readonly PickedFile[], whole: Progress): Promise<void> {
    const totalBytes = files.reduce((sum, { file }) => sum + file.size, 1);
    let sentBytes = 0;
    for (const [index, { file, path }] of files.entries()) {
      const progress: Progress = {
        signal: whole.signal,
        advance: (fraction) => whole.advance((sentBytes + fraction * file.size) / totalBytes),
        setStoppable: (isStoppable) => whole.setStoppable?.(isStoppable || this.#areMoreToCome),
      };
      this.#areMoreToCome = index < files.length - 1;
      try {
        const picked = { file: await readable(file), path };
        const isArchive = !this.#isExact && (await isLooseArchive(picked));
        await (isArchive ? this.#sendArchive(picked, progress) : this.#sendFile(picked, progress));
      } catch (error) {
        if (wasCancelled(error)) {
          const rest = counted(files.length - index, "file");
          this.#failures.push(`Cancelled at ${path}, with ${rest} to go.`);
          return;
        }
        this.#failures.push(about(path, messageOf(error)));
      }
      sentBytes += file.size;
    }
  }

  #options(path: string, replace: boolean): PutOptions {
    const { user } = this.#place;
    return {
      user: user === undefined ? undefined : (userAreaOf(path) ?? user),
      replace,
      binary: this.#isExact,
    };
  }

  async #sendFile({ file, path }: PickedFile, progress: Progress): Promise<void> {
    const put = async (replace: boolean): Promise<void> => {
      const options = this.#options(path, replace);
      const upload = await this.#api.put(this.#place.segment, file, options, progress);
      this.#noteStored(path, upload.file, upload.warnings);
    };
    try {
      await put(false);
    } catch (error) {
      if (!(error instanceof ApiError && error.refusal === "exists")) {
        throw error;
      }
      if (await this.#mayReplace("a file", `${error.message} Your ${path} would take its place.`)) {
        await put(true);
      } else {
        this.#skipped.push(path);
      }
    }
  }

  /** The first pass replaces nothing. Clashes that are left after a second are within the archive. */
  async #sendArchive({ file, path }: PickedFile, progress: Progress): Promise<void> {
    const { segment } = this.#place;
    let arrivals = await this.#api.unpack(segment, file, this.#options(path, false), progress);
    if (arrivals.length === 0) {
      throw new Error("It holds no files.");
    }
    const clashes = arrivals.filter(({ outcome }) => outcome === "clash").map(({ path }) => path);
    const list = clashes.slice(0, MOST_NAMED).join(", ") + (clashes.length > MOST_NAMED ? "…" : "");
    const explanation = `These files of ${path} have names that are taken: ${list}.`;
    const isReplacing =
      clashes.length > 0 && (await this.#mayReplace(counted(clashes.length, "file"), explanation));
    if (isReplacing) {
      arrivals = await this.#api.unpack(segment, file, this.#options(path, true), progress);
    }
    for (const arrival of arrivals) {
      if (arrival.file) {
        this.#noteStored(arrival.path, arrival.file, arrival.warnings);
      } else if (arrival.outcome === "clash" && !isReplacing) {
        this.#skipped.push(arrival.path);
      } else {
        this.#failures.push(about(baseName(arrival.path || path), arrival.message ?? ""));
      }
    }
  }

  async #mayReplace(what: string, explanation: string): Promise<boolean> {
    const answers = this.#areMoreToCome
      ? (["Skip", "Skip all", "Replace all", "Replace"] as const)
      : (["Skip", "Replace"] as const);
    const question = `Replace ${what} on ${describePlace(this.#place)}?`;
    const body = `${explanation} What is replaced is kept in a snapshot.`;
    const answer = this.#standingAnswer ?? (await ask(question, body, answers)) ?? "Skip all";
    if (answer === "Replace all" || answer === "Skip all") {
      this.#standingAnswer = answer;
    }
    return answer === "Replace" || answer === "Replace all";
  }

  #noteStored(path: string, file: FileInfo, warnings: readonly string[]): void {
    const { name, user } = file;
    if (this.#stored.some((other) => other.name === name && other.user === user)) {
      this.#warnings.push(`${path} replaced another of these files that became ${name}.`);
    } else {
      this.#stored.push(file);
    }
    // MULTIDOS's slash is only its way of writing the dot.
    if (name.toUpperCase().replace("/", ".") !== baseName(path).toUpperCase()) {
      this.#warnings.push(`${path} is named ${name} here.`);
    }
    if (user !== undefined && user !== this.#place.user) {
      this.#warnings.push(`${name} is in user area ${user}.`);
    }
    this.#warnings.push(...warnings.map((warning) => about(name, warning)));
  }

  #report(): void {
    const place = describePlace(this.#place);
    if (this.#stored.length > 0) {
      const tone = this.#warnings.length > 0 ? "warning" : "news";
      const stored = named(this.#stored.map(({ name }) => name));
      this.#notices.show(tone, `Put ${stored} on ${place}.`, this.#warnings);
    }
    if (this.#skipped.length > 0) {
      this.#notices.show("news", `Skipped ${named(this.#skipped)}.`);
    }
    if (this.#failures.length > 0) {
      this.#notices.show("error", `Not put on ${place}:`, this.#failures);
    }
  }
}
