// What a user asks to have back, and what comes of it.
import { fitsPattern } from "#disk-store/formats/name-patterns";
import type { Segment } from "#disk-store/formats/segment-file";
import type { LostVersion } from "#disk-store/sqlite/lost-versions";
import type { Account } from "../../accounts/accounts.ts";
import type { LostFiles } from "./lost-files.ts";

export const UNDELETE_OUTCOMES = ["restored", "replaced", "exists", "refused"] as const;

export interface Wanted {
  readonly pattern: string;
  /** Without it, every user area. */
  readonly user?: number;
  /** Without it, the newest of each name. */
  readonly version?: number;
  readonly replace?: boolean;
}

export interface Undeleted {
  readonly version: number;
  readonly name: string;
  readonly user?: number;
  readonly outcome: (typeof UNDELETE_OUTCOMES)[number];
  /** Why it was refused, or a warning. */
  readonly message?: string;
}

/** It is done as a transfer is, and so outside the master. */
export type Undelete = (
  account: Account,
  segmentName: string,
  wanted: Wanted,
) => Promise<Undeleted[]>;

/** Newest first. */
export function findVersions(
  lostFiles: LostFiles,
  account: Account,
  segment: Segment,
  { pattern, user, version }: Wanted,
): LostVersion[] {
  return lostFiles
    .list(account, segment)
    .filter((kept) => user === undefined || (kept.user ?? user) === user)
    .filter(({ id }) => id === (version ?? id))
    .filter(({ name }) => fitsPattern(segment.kind, name, pattern));
}
