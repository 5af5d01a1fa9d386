// MicroDoZ segments as the master sees them: host files in and out.
import type { Task } from "#task";
import { blocksFor, MAX_PROGRAM_BLOCKS } from "../bazic/program-file.ts";
import { toProgramFile } from "../bazic/program-text.ts";
import { RefusedError } from "../errors.ts";
import type { FileInfo, Imported, ImportOptions, SegmentFormat } from "../segment-format.ts";
import type { Converted } from "../text.ts";
import type { Volume } from "../volume.ts";
import { readContents } from "./density.ts";
import { BLANK, FileType, findEntry, listEntries, NAME_LENGTH } from "./directory.ts";
import { describe, sectorsOfEntry, writeWholeFile, type WholeFile } from "./files.ts";
import { microdozUpkeep } from "./upkeep.ts";

const PROGRAM_START = 0x100;

const TYPES_BY_EXTENSION = new Map<string, number>([
  [".bas", FileType.bazicProgram],
  [".com", FileType.machineCode],
]);

function typeFor(hostName: string): number {
  return TYPES_BY_EXTENSION.get(hostName.slice(-4).toLowerCase()) ?? FileType.plain;
}

function nameFor(hostName: string): string {
  const stem = typeFor(hostName) === FileType.plain ? hostName : hostName.slice(0, -4);
  const legal = stem
    .normalize("NFD")
    .replace(/[^!-~]|[,:\\*/]/g, "")
    .toUpperCase();
  if (legal === "") {
    throw new RefusedError("invalid", `No MicroDoZ name can be made of "${hostName}".`);
  }
  const isTooLong = legal.length > NAME_LENGTH;
  return (isTooLong ? legal.replace(/(?<=.)\.[^.]*$/, "") : legal).slice(0, NAME_LENGTH);
}

function hostNameFor(file: FileInfo): string {
  const [extension = ""] = [...TYPES_BY_EXTENSION].find(([, type]) => type === file.type) ?? [];
  return file.name.replace(/[^!-~]|[/\\:*?"<>|]|^\./g, "_") + extension;
}

function fileFor(hostName: string, data: Uint8Array): WholeFile {
  const name = nameFor(hostName);
  const type = typeFor(hostName);
  if (type !== FileType.bazicProgram) {
    return { name, type, data, detail: type === FileType.machineCode ? PROGRAM_START : 0 };
  }
  const blocks = blocksFor(data.length);
  if (blocks > MAX_PROGRAM_BLOCKS) {
    throw new RefusedError("invalid", `${hostName} is too long for a baZic program.`);
  }
  return { name, type, data, detail: blocks };
}

function* list(volume: Volume): Task<FileInfo[]> {
  return listEntries((yield* volume.readDirectory()).bytes).map(describe);
}

function* exportFile(volume: Volume, name: string): Task<Uint8Array> {
  const { bytes } = yield* volume.readDirectory();
  const entry = findEntry(bytes, name) ?? findEntry(bytes, nameFor(name));
  if (!entry) {
    throw new RefusedError("missing", `There is no file ${name}.`);
  }
  return yield* readContents(volume, entry);
}

function fromHost(hostName: string, data: Uint8Array): Converted {
  const isProgram = typeFor(hostName) === FileType.bazicProgram;
  return isProgram ? toProgramFile(hostName, data) : { data, warnings: [] };
}

function* importFile(
  volume: Volume,
  hostName: string,
  data: Uint8Array,
  options: ImportOptions,
): Task<Imported> {
  const converted = options.binary ? { data, warnings: [] } : fromHost(hostName, data);
  const { warnings } = converted;
  const file = fileFor(hostName, converted.data);
  const old = findEntry((yield* volume.readDirectory()).bytes, file.name);
  if (old && !options.replace) {
    throw new RefusedError("exists", `${file.name} exists already.`);
  }
  if (old?.readOnly || old?.system) {
    throw new RefusedError("forbidden", `${file.name} is a read-only or system file.`);
  }
  const entry = yield* writeWholeFile(volume, file, options.busySectors);
  const freedSectors = old && old.address !== entry.address ? sectorsOfEntry(old) : [];
  return { file: describe(entry), replaced: old !== undefined, freedSectors, warnings };
}

export const microdozFormat: SegmentFormat = {
  minimumSectors: 32,
  maximumSectors: 0xffff,
  blank: BLANK,
  upkeep: microdozUpkeep,
  // North Star's four sectors (128 files) up to 512 KB, and more for larger segments.
  directorySectorsFor: (sectors) => Math.min(Math.max(4, Math.ceil(sectors / 256)), 32),
  nameFor,
  hostNameFor,
  fromHost,
  list,
  exportFile,
  importFile,
};
