import type { Segment } from "#disk-store/formats/segment-file";
import type { Account } from "../../../accounts/accounts.ts";
import type { DirectoryState } from "./directory-state.ts";

/** Sees each write that the rules have allowed, before it is made. */
export interface WriteObserver {
  /** `sector` counts from the segment's start, and may be in its directory. */
  beforeWrite(writer: Account, segment: Segment, sector: number, data: Uint8Array): void;
  beforeDirectoryChange(writer: Account, segment: Segment, outcome: DirectoryState): void;
}
