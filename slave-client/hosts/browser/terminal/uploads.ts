// Puts the user's files on a drive, one after another, and says what became of each.
import type { CurrentDrive } from "../../../slave.ts";
import { ApiError, MAX_UPLOAD_BYTES, messageOf, type Api, type Upload } from "../page/api.ts";
import { ask } from "../page/ask.ts";
import type { Notices } from "../page/notices.ts";
import { describeDrive } from "./front-panel.ts";

/** More than the largest directory holds. */
const MAX_FILES = 4096;
const MEGABYTE = 1024 * 1024;

async function contentOf(file: File): Promise<ArrayBuffer> {
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(`It is larger than ${MAX_UPLOAD_BYTES / MEGABYTE} MB.`);
  }
  return file.arrayBuffer().catch(() => {
    throw new Error("It cannot be read. If it is a folder, drop the files that are in it.");
  });
}

/** The master's messages often begin with the name already. */
function about(name: string, message: string): string {
  return message.toUpperCase().startsWith(name.toUpperCase()) ? message : `${name}: ${message}`;
}

/** One drop, or one use of the file chooser. */
export class UploadBatch {
  readonly #api: Api;
  readonly #notices: Notices;
  readonly #drive: CurrentDrive;
  readonly #stored: string[] = [];
  readonly #skipped: string[] = [];
  readonly #warnings: string[] = [];
  readonly #failures: string[] = [];
  #standingAnswer: "Replace all" | "Skip all" | undefined;

  constructor(api: Api, notices: Notices, drive: CurrentDrive) {
    this.#api = api;
    this.#notices = notices;
    this.#drive = drive;
  }

  async send(files: readonly File[]): Promise<void> {
    if (files.length > MAX_FILES) {
      this.#notices.show("error", `Nothing was sent: at most ${MAX_FILES} files go at once.`);
      return;
    }
    for (const [index, file] of files.entries()) {
      try {
        await this.#sendOne(file, index < files.length - 1);
      } catch (error) {
        this.#failures.push(about(file.name, messageOf(error)));
      }
    }
    this.#report();
  }

  async #sendOne(file: File, areMoreToCome: boolean): Promise<void> {
    const data = await contentOf(file);
    const { segment, user } = this.#drive;
    const put = (replace: boolean): Promise<Upload> =>
      this.#notices.during(
        `Sending ${file.name}…`,
        this.#api.putFile(segment, file.name, data, { user, replace }),
      );
    const upload = await put(false).catch(async (error: unknown) => {
      if (!(error instanceof ApiError && error.refusal === "exists")) {
        throw error;
      }
      const mayReplace = await this.#mayReplace(file, error.message, areMoreToCome);
      return mayReplace ? put(true) : undefined;
    });
    if (upload) {
      this.#noteStored(file, upload);
    } else {
      this.#skipped.push(file.name);
    }
  }

  async #mayReplace(file: File, clash: string, areMoreToCome: boolean): Promise<boolean> {
    const answers = areMoreToCome
      ? (["Skip", "Skip all", "Replace all", "Replace"] as const)
      : (["Skip", "Replace"] as const);
    const question = `Replace a file on ${describeDrive(this.#drive)}?`;
    const explanation = `${clash} Your ${file.name} would take its place.`;
    const answer =
      this.#standingAnswer ?? (await ask(question, explanation, answers)) ?? "Skip all";
    if (answer === "Replace all" || answer === "Skip all") {
      this.#standingAnswer = answer;
    }
    return answer === "Replace" || answer === "Replace all";
  }

  #noteStored(file: File, { file: { name }, warnings }: Upload): void {
    if (this.#stored.includes(name)) {
      this.#warnings.push(`${file.name} replaced another of these files that became ${name}.`);
    } else {
      this.#stored.push(name);
    }
    if (name.toUpperCase() !== file.name.toUpperCase()) {
      this.#warnings.push(`${file.name} is named ${name} here.`);
    }
    this.#warnings.push(...warnings.map((warning) => about(name, warning)));
  }

  #report(): void {
    const place = describeDrive(this.#drive);
    const named = (names: string[]): string =>
      names.length > 1 ? `${names.length} files` : names.join();
    if (this.#stored.length > 0) {
      const tone = this.#warnings.length > 0 ? "warning" : "news";
      this.#notices.show(tone, `Put ${named(this.#stored)} on ${place}.`, this.#warnings);
    }
    if (this.#skipped.length > 0) {
      this.#notices.show("news", `Skipped ${named(this.#skipped)}.`);
    }
    if (this.#failures.length > 0) {
      this.#notices.show("error", `Not put on ${place}:`, this.#failures);
    }
  }
}
