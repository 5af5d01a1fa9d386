// LOAD, SAVE and NSAVE.
import {
  blocksFor,
  decodeProgram,
  encodeProgram,
  MAX_PROGRAM_BLOCKS,
  programSize,
  type ProgramLine,
} from "#disk-store/formats/bazic/program-file";
import { checkUnprotected } from "#disk-store/formats/microdoz/changes";
import { readBytes, sizeOf } from "#disk-store/formats/microdoz/density";
import { FileType } from "#disk-store/formats/microdoz/directory";
import { writeWholeFile } from "#disk-store/formats/microdoz/files";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import type { Task } from "#task";
import { fail } from "../errors.ts";
import type { Host } from "../host.ts";
import { createFile, findFile, type FoundFile } from "./directory.ts";

/** Room for a new program to grow. */
const SPARE_BLOCKS = 3;

/** With its directory, such a program comes in one round trip. */
const MOST_SECTORS_AT_ONCE = 48;

function* findProgram(host: Host, fileName: string, mostSectors?: number): Task<FoundFile> {
  const found = (yield* findFile(host, fileName, mostSectors)) ?? fail("ARG");
  return found.entry.type === FileType.bazicProgram ? found : fail("TYPE");
}

/** The size in the directory is not relied on, since a program may have been written as data. */
export function* loadProgram(host: Host, fileName: string): Task<ProgramLine[]> {
  const { volume, entry, contents } = yield* findProgram(host, fileName, MOST_SECTORS_AT_ONCE);
  const length = Math.min(sizeOf(entry), MAX_PROGRAM_BLOCKS * BLOCK_SIZE);
  const bytes =
    contents && entry.doubleDensity ? contents : yield* readBytes(volume, entry, length);
  return decodeProgram(bytes) ?? fail("TOO LARGE OR NO PROGRAM");
}

/** A file that has become too small is moved to where there is room. */
export function* saveProgram(
  host: Host,
  fileName: string,
  lines: readonly ProgramLine[],
): Task<void> {
  const { volume, entry } = yield* findProgram(host, fileName);
  checkUnprotected(entry);
  const program = encodeProgram(lines);
  const data = new Uint8Array(Math.max(program.length, sizeOf(entry)));
  data.set(program);
  yield* writeWholeFile(volume, { ...entry, data, detail: blocksFor(program.length) });
}

export function* saveNewProgram(
  host: Host,
  fileName: string,
  lines: readonly ProgramLine[],
  wantedBlocks?: number,
): Task<void> {
  if (fileName === "" || (yield* findFile(host, fileName))) {
    fail("ARG");
  }
  const needed = blocksFor(programSize(lines));
  const blocks = Math.max(needed, wantedBlocks ?? needed + SPARE_BLOCKS);
  yield* createFile(host, fileName, { blocks, type: FileType.bazicProgram });
  yield* saveProgram(host, fileName, lines);
}
