import { formatOf } from "#disk-store/formats/segment-formats";
import type { Volume } from "#disk-store/formats/volume";
import type { SegmentKind } from "#protocol";
import { runNow } from "#task";

/** All the sectors of a segment that is yet to be written. */
export interface Layout {
  readonly bytes: Uint8Array;
  readonly directorySectors: number;
}

/** Files to be copied, or what a thread has already made of them for this very size. */
export type Contents = Volume | Layout;

/** A "no-room" refusal if the files do not fit. */
export function layOut(
  kind: SegmentKind,
  contents: Contents,
  sectors: number,
  directorySectors?: number,
): Layout {
  return "read" in contents
    ? runNow(formatOf(kind).upkeep.resized(contents, sectors, directorySectors))
    : contents;
}
