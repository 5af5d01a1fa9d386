// How long lost versions are kept, and how many. Each segment has its own room.
import type { Segment } from "#disk-store/formats/segment-file";
import type { LostVersion } from "#disk-store/sqlite/lost-versions";
import { KEPT_DAYS, SECTOR_SIZE } from "#protocol";

export const KEPT_MS = KEPT_DAYS * 24 * 60 * 60 * 1000;
export const MOST_VERSIONS_OF_A_NAME = 20;
/** Twice the files that the largest directory holds. */
export const MOST_VERSIONS_OF_A_SEGMENT = 2048;
const EXTRA_SECTORS = (2 * 1024 * 1024) / SECTOR_SIZE;

export function roomFor(segment: Segment): number {
  return 2 * segment.sectors + EXTRA_SECTORS;
}

export function nameKeyOf({ name, user }: { name: string; user?: number | null }): string {
  return `${user ?? 0}:${name}`;
}

/**
 * Those of a segment's versions, given newest first, that there is no room for. The newest of each
 * name is served first, so a file that is saved all day pushes out only earlier versions.
 */
export function versionsOverLimits(
  segment: Segment,
  versions: readonly LostVersion[],
): LostVersion[] {
  const counts = new Map<string, number>();
  const ranked = versions.map((version) => {
    const rank = counts.get(nameKeyOf(version)) ?? 0;
    counts.set(nameKeyOf(version), rank + 1);
    return { version, rank };
  });
  const inOrderOfWorth = ranked.toSorted((one, other) => one.rank - other.rank);
  const over: LostVersion[] = [];
  let room = roomFor(segment);
  let places = MOST_VERSIONS_OF_A_SEGMENT;
  for (const { version, rank } of inOrderOfWorth) {
    if (rank < MOST_VERSIONS_OF_A_NAME && version.sectors <= room && places > 0) {
      room -= version.sectors;
      places--;
    } else {
      over.push(version);
    }
  }
  return over;
}
