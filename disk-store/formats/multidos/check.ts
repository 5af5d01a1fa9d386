// What is wrong with a directory.
import type { Findings } from "../segment-format.ts";
import { sameBytes } from "../volume.ts";
import { Directory, isStructural, type FileEntry } from "./directory.ts";
import { granulesFor, systemGranules } from "./geometry.ts";

function faultsOf(directory: Directory, file: FileEntry): string[] {
  const { geometry } = directory;
  const faults: [boolean, string][] = [
    [directory.find(file.name) !== file, "is in the directory twice"],
    [file.isBroken, "links to an extended entry that is not there"],
    [file.granules.some((granule) => granule >= geometry.granules), "lies beyond the disk's end"],
    [granulesFor(geometry, file.size) > file.granules.length, "is longer than its granules"],
  ];
  return faults.filter(([isSo]) => isSo).map(([, fault]) => `${file.name} ${fault}.`);
}

function overlaps({ geometry, files }: Directory): string[] {
  const { boot, directory } = systemGranules(geometry);
  const owners = new Map<number, string>([
    ...boot.map((granule) => [granule, "BOOT/SYS"] as const),
    ...directory.map((granule) => [granule, "DIR/SYS"] as const),
  ]);
  const found = new Set<string>();
  for (const { name, granules } of files.filter((file) => !isStructural(file))) {
    for (const granule of granules) {
      const owner = owners.get(granule);
      if (owner !== undefined) {
        found.add(`${owner} and ${name} share a granule.`);
      }
      owners.set(granule, name);
    }
  }
  return [...found];
}

export function checkDirectory(directory: Directory): Findings {
  const tidy = new Directory(directory.tidied(), directory.geometry);
  const stale = (["gat", "hit"] as const).filter(
    (table) => !sameBytes(directory[table], tidy[table]),
  );
  return {
    problems: [
      ...directory.files.flatMap((file) => faultsOf(directory, file)),
      ...overlaps(directory),
    ],
    notes: stale.map(
      (table) =>
        `The ${table.toUpperCase()} differs from the files' records. The next change mends it.`,
    ),
  };
}
