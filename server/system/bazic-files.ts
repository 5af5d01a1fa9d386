// The system's own baZic programs and menu files, from their sources.
import { blocksFor } from "#disk-store/formats/bazic/program-file";
import { toProgramFile } from "#disk-store/formats/bazic/program-text";
import {
  EMPTY_OPTION,
  encodeMenuFile,
  OPTION_COUNT,
  type MenuOption,
} from "#disk-store/formats/menu-file";
import { FileType } from "#disk-store/formats/microdoz/directory";
import type { WholeFile } from "#disk-store/formats/microdoz/files";

/** Whatever would be a warning in a user's file is a fault in one of ours. */
export function tokeniseFile(name: string, source: string): WholeFile {
  const { data, warnings } = toProgramFile(`${name}.bas`, Buffer.from(source));
  if (warnings.length > 0) {
    throw new Error(warnings.join("\n"));
  }
  return { name, type: FileType.bazicProgram, detail: blocksFor(data.length), data };
}

/** By each option's number, the fields in which it differs from an empty one. */
export type MenuSource = Record<number, Partial<MenuOption>>;

export function menuFile(name: string, given: MenuSource): WholeFile {
  const options = Array.from({ length: OPTION_COUNT }, (_, number) => ({
    ...EMPTY_OPTION,
    ...given[number],
  }));
  return { name, type: FileType.bazicData, detail: 0, data: encodeMenuFile(options) };
}
