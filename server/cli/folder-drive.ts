// A host folder lent to `mdzos run` as a drive. Files that the program deletes stay on the host.
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathInUserArea } from "#disk-store/formats/host-paths";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { formatOf } from "#disk-store/formats/segment-formats";
import { sameBytes } from "#disk-store/formats/volume";
import type { SegmentFiles } from "../system/transfers.ts";
import { explaining, readHostFile, writeHostFile } from "./host-files.ts";
import { printWarning, reportError } from "./output.ts";

interface Original {
  readonly path: string;
  /** As it stood on the drive before the program ran. */
  readonly data: Uint8Array;
  readonly lineEnd: string | undefined;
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

export class FolderDrive {
  readonly #folder: string;
  readonly #files: SegmentFiles;
  readonly #originals = new Map<string, Original>();

  constructor(folder: string, files: SegmentFiles) {
    this.#folder = folder;
    this.#files = files;
  }

  /** A file that cannot go on the drive is named, and left out. */
  load(): void {
    const format = formatOf(this.#files.segment.kind);
    const names = explaining(this.#folder, () => readdirSync(this.#folder))
      .filter((name) => !name.startsWith("."))
      .filter((name) => statSync(join(this.#folder, name), { throwIfNoEntry: false })?.isFile());
    // Where two names come to the same, the shorter is the one that was not cut.
    for (const name of names.sort().sort((first, second) => first.length - second.length)) {
      const path = join(this.#folder, name);
      try {
        const hostData = readHostFile(path);
        const { file, warnings } = this.#files.put(name, hostData, { replace: false });
        const data = this.#files.get(format.nameFor(name));
        this.#originals.set(keyOf(file), { path, data, lineEnd: lineEndOf(hostData) });
        warnings.forEach((warning) => printWarning(`${path}: ${warning}`));
      } catch (error) {
        printWarning(`${path} is left out: ${(error as Error).message}`);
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
    const path = this.#freePath(name);
    writeHostFile(path, data);
    return path;
  }

  #copyBackFile(file: FileInfo): void {
    const original = this.#originals.get(keyOf(file));
    const { name, user } = file;
    if (original && sameBytes(original.data, this.#files.get(name, user))) {
      return;
    }
    const { hostName, data } = this.#files.download(name, { user, listing: true });
    const path = original?.path ?? this.#freePath(pathInUserArea(hostName, user));
    explaining(path, () => mkdirSync(dirname(path), { recursive: true }));
    const isTrs80 = this.#files.segment.kind === "multidos";
    writeHostFile(path, isTrs80 ? withLineEnds(data, original?.lineEnd) : data);
  }

  /** A new file never lands on a host file that the program did not have. */
  #freePath(name: string): string {
    const wanted = join(this.#folder, name);
    let path = wanted;
    for (let copy = 1; existsSync(path); copy++) {
      path = `${wanted}.${copy}`;
    }
    if (path !== wanted) {
      printWarning(`${wanted} exists already, so the new file is ${path}.`);
    }
    return path;
  }
}
