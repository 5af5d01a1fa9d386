// The system disk's files, made from their sources: config/system-disk/<SEGMENT>/<FILE>.<kind>.
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { FileType } from "#disk-store/formats/microdoz/directory";
import type { WholeFile } from "#disk-store/formats/microdoz/files";
import { encodeNameList } from "#disk-store/formats/microdoz/name-list";
import { assemble } from "../assembler.ts";
import { PACKAGE_ROOT } from "../package-root.ts";
import { menuFile, tokeniseFile, type MenuSource } from "./bazic-files.ts";

const SOURCE_FOLDER = join(PACKAGE_ROOT, "config", "system-disk");
const INCLUDE_FOLDER_NAME = "include";

export const INCLUDE_FOLDER = join(SOURCE_FOLDER, INCLUDE_FOLDER_NAME);

export interface SystemFile extends WholeFile {
  readonly segment: string;
}

function assembleFile(name: string, source: string): WholeFile {
  const { origin, bytes } = assemble(`${name}.asm`, source, INCLUDE_FOLDER);
  return { name, type: FileType.machineCode, detail: origin, data: bytes };
}

/** The source is a list of names, where `*` stands for every file that has a source beside it. */
function listNames(name: string, source: string, folder: string): WholeFile {
  const built = readdirSync(folder).map((fileName) => parse(fileName).name);
  const names = source.match(/\S+/g)?.flatMap((word) => (word === "*" ? built.toSorted() : word));
  return { name, type: FileType.bazicData, detail: 0, data: encodeNameList(names ?? []) };
}

const BUILDERS = new Map<string, (name: string, source: string, folder: string) => WholeFile>([
  [".asm", assembleFile],
  [".bas", tokeniseFile],
  [".json", (name, source) => menuFile(name, JSON.parse(source) as MenuSource)],
  [".names", listNames],
]);

function buildSegment(segment: string): SystemFile[] {
  const folder = join(SOURCE_FOLDER, segment);
  return readdirSync(folder)
    .sort()
    .flatMap((fileName) => {
      const { name, ext } = parse(fileName);
      const build = BUILDERS.get(ext);
      return build
        ? [{ ...build(name, readFileSync(join(folder, fileName), "utf8"), folder), segment }]
        : [];
    });
}

let built: SystemFile[] | undefined;

export function systemFiles(): readonly SystemFile[] {
  built ??= readdirSync(SOURCE_FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== INCLUDE_FOLDER_NAME)
    .flatMap((entry) => buildSegment(entry.name));
  return built;
}
