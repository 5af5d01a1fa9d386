// ZIP archives, in and out. One is read whole, and checked, before any of it is used.
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import { zipSync } from "fflate";
import yauzl from "yauzl";
import { RefusedError } from "#disk-store/formats/errors";

const MEGABYTE = 1024 * 1024;
/** Room for folders and a Mac's twin files beside the 1,024 that a directory holds. */
export const MAX_ARCHIVE_ENTRIES = 4096;
/** More than the largest segment holds. */
export const MAX_UNPACKED_BYTES = 32 * MEGABYTE;

const METHODS = { stored: 0, deflated: 8 };
const FILE_KIND_SHIFT = 28;
const SYMBOLIC_LINK = 0xa;

export interface PathAndData {
  /** With / between folders. */
  readonly path: string;
  readonly data: Uint8Array;
}

function refuse(fault: string): never {
  throw new RefusedError("invalid", `The archive ${fault}.`);
}

function listEntries(zip: yauzl.ZipFile): Promise<yauzl.Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: yauzl.Entry[] = [];
    zip.on("entry", (entry: yauzl.Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.on("end", () => resolve(entries));
    zip.on("error", reject);
    zip.readEntry();
  });
}

function isFile(entry: yauzl.Entry): boolean {
  return (
    !entry.fileName.endsWith("/") &&
    entry.externalFileAttributes >>> FILE_KIND_SHIFT !== SYMBOLIC_LINK
  );
}

function sumOf(sizes: readonly number[]): number {
  return sizes.reduce((sum, size) => sum + size, 0);
}

async function unpack(zip: yauzl.ZipFile, entry: yauzl.Entry): Promise<PathAndData> {
  const path = entry.fileName;
  if (entry.isEncrypted()) {
    refuse(`is encrypted (${path})`);
  }
  if (!Object.values(METHODS).includes(entry.compressionMethod)) {
    refuse(
      `packs ${path} by method ${entry.compressionMethod}; only stored and deflated files are read, so unpack it first`,
    );
  }
  // The stream fails as soon as it gives more than the entry declared.
  const stream = await new Promise<NodeJS.ReadableStream>((resolve, reject) =>
    zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened))),
  );
  const data = await buffer(stream);
  return crc32(data) === entry.crc32
    ? { path, data: new Uint8Array(data) }
    : refuse(`is damaged: ${path} fails its checksum`);
}

async function unpackAll(archive: Uint8Array): Promise<PathAndData[]> {
  const open = promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer);
  const zip = await open(Buffer.from(archive.buffer, archive.byteOffset, archive.length), {
    lazyEntries: true,
  });
  if (zip.entryCount > MAX_ARCHIVE_ENTRIES) {
    refuse(`has ${zip.entryCount} entries, and the limit is ${MAX_ARCHIVE_ENTRIES}`);
  }
  const entries = (await listEntries(zip)).filter(isFile);
  const size = sumOf(entries.map((entry) => entry.uncompressedSize));
  if (size > MAX_UNPACKED_BYTES) {
    refuse(
      `unpacks to ${Math.ceil(size / MEGABYTE)} MB, and the limit is ${MAX_UNPACKED_BYTES / MEGABYTE} MB`,
    );
  }
  if (sumOf(entries.map((entry) => entry.compressedSize)) > archive.length) {
    refuse("is damaged: its files overlap");
  }
  const files: PathAndData[] = [];
  for (const entry of entries) {
    files.push(await unpack(zip, entry));
  }
  return files;
}

export async function readZip(archive: Uint8Array): Promise<PathAndData[]> {
  try {
    return await unpackAll(archive);
  } catch (error) {
    if (error instanceof RefusedError) {
      throw error;
    }
    return refuse(`is not a whole, sound ZIP file: ${(error as Error).message.replace(/\.$/, "")}`);
  }
}

export function writeZip(files: readonly PathAndData[]): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ path, data }) => [path, data])));
}
