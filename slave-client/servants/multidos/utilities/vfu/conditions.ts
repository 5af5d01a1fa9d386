// When VFU copies a file, given the destination's file of that name.
import type { FileEntry } from "#disk-store/formats/multidos/index";

export type Condition = (source: FileEntry, existing: FileEntry | undefined) => boolean;

/** A file with no date is older than any that has one. */
function dayOf({ date }: FileEntry): number {
  return date ? Date.UTC(date.year, date.month - 1, date.day) : 0;
}

export const CONDITIONS: Readonly<Record<string, Condition>> = {
  A: () => true,
  C: (_source, existing) => !existing,
  D: (source, existing) => !!existing && dayOf(existing) !== dayOf(source),
  E: (source, existing) => !!existing && dayOf(existing) < dayOf(source),
  O: (_source, existing) => !!existing,
  S: (source, existing) => !!existing && existing.size !== source.size,
};

export const CONDITION_LEGEND = [
  "Copy Any file; only Create or Overwrite; or only overwrite",
  "where the Date differs, is Earlier, or the Size differs.",
];
