// A host folder lent to `mdzos run` as a drive. Files that the program deletes stay on the host.
import { existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { sameBytes } from "#disk-store/formats/volume";
import type { SegmentFiles } from "../../system/transfers.ts";
import { explaining, readHostFile, writeHostFile } from "../host-files.ts";
import { printWarning, reportError } from "../output.ts";
import { namesIn, type DriveLayout } from "./folder-layout.ts";

interface Original {
  readonly path: string;
  /** As it stood on the drive before the program ran. */
  readonly data: Uint8Array;
  /** As it stood on the host. */
  readonly hostData: Uint8Array;
}

function lineEndOf(data: Uint8Array): string | undefined {
  return /\r\n|[\r\n]/.exec(Buffer.from(data).toString("latin1"))?.[0];
}

/** A TRS-80's lines end with a lone CR, which the host's tools do not take for a line's end. */
function withLineEnds(data: Uint8Array, lineEnd = "\n"): Uint8Array {
  const text = Buffer.from(data).toString("latin1");
  return /[^\t\f\r -~]/.test(text) ? data : Buffer.from(text.replaceAll("\r", lineEnd));
}

function keyOf({ name, user = 0 }: FileInfo): string {
  return `${user}:${name}`;
}

function freePath(wanted: string): string {
  let path = wanted;
  for (let copy = 1; existsSync(path); copy++) {
    path = `${wanted}.${copy}`;
  }
  return path;
}

function writeInFolder(path: string, data: Uint8Array): void {
  explaining(path, () => mkdirSync(dirname(path), { recursive: true }));
  writeHostFile(path, data);
}

/** Undefined if it has gone, or can no longer be read. */
function contentsOf(path: string): Uint8Array | undefined {
  try {
    return readHostFile(path);
  } catch {
    return undefined;
  }
}

export class FolderDrive {
  /** Whether a file has had to go back under another name than its own. */
  hasDisplacedFile = false;

  readonly #layout: DriveLayout;
  readonly #files: SegmentFiles;
  readonly #isLowerCase: boolean;
  readonly #originals = new Map<string, Original>();

  /** `isLowerCase` is for the names of new files. */
  constructor(layout: DriveLayout, files: SegmentFiles, isLowerCase = false) {
    this.#layout = layout;
    this.#files = files;
    this.#isLowerCase = isLowerCase;
  }

  /** A file that cannot go on the drive is named, and left out. */
  load(): void {
    for (const { folder, user } of this.#layout.sources) {
      // Where two names come to the same, the shorter is the one that was not cut.
      const names = namesIn(folder, "isFile").sort((first, second) => first.length - second.length);
      for (const path of names.map((name) => join(folder, name))) {
        try {
          this.#loadFile(path, user);
        } catch (error) {
          printWarning(`${path} is left out: ${(error as Error).message}`);
        }
      }
    }
  }

  copyBack(): void {
    for (const file of this.#files.list()) {
      try {
        this.#copyBackFile(file);
      } catch (error) {
        reportError(error);
      }
    }
  }

  /** Puts a file beside those that are copied back, and gives its path. */
  addHostFile(name: string, data: Uint8Array): string {
    const wanted = this.#layout.pathFor(name, undefined);
    const path = freePath(wanted);
    if (path !== wanted) {
      printWarning(`${wanted} exists already, so the new file is ${path}.`);
    }
    writeInFolder(path, data);
    return path;
  }

  #loadFile(path: string, user: number | undefined): void {
    const hostData = readHostFile(path);
    const { file, warnings } = this.#files.put(basename(path), hostData, { replace: false, user });
    const data = this.#files.get(file.name, user);
    this.#originals.set(keyOf(file), { path, data, hostData });
    warnings.forEach((warning) => printWarning(`${path}: ${warning}`));
  }

  #copyBackFile(file: FileInfo): void {
    const original = this.#originals.get(keyOf(file));
    const { name, user } = file;
    if (original && sameBytes(original.data, this.#files.get(name, user))) {
      return;
    }
    const { hostName, data } = this.#files.download(name, { user, listing: true });
    const newName = this.#isLowerCase ? hostName.toLowerCase() : hostName;
    const path = this.#safePath(original?.path ?? this.#layout.pathFor(newName, user), original);
    const isTrs80 = this.#files.segment.kind === "multidos";
    const lineEnd = original && lineEndOf(original.hostData);
    writeInFolder(path, isTrs80 ? withLineEnds(data, lineEnd) : data);
  }

  /** A file replaces only the very bytes that the program was given. */
  #safePath(wanted: string, original: Original | undefined): string {
    const present = original && contentsOf(wanted);
    const path = present && sameBytes(present, original.hostData) ? wanted : freePath(wanted);
    if (path !== wanted) {
      this.hasDisplacedFile = true;
      printWarning(
        original
          ? `${wanted} was changed here during the run, so the program's version is ${path}.`
          : `${wanted} exists already, so the new file is ${path}.`,
      );
    }
    return path;
  }
}
