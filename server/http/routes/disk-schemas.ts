// What the routes for segments, files, images, drives and snapshots have in common.
import { z } from "zod";
import { MAX_USER } from "#disk-store/formats/cpm/entry";
import { RefusedError } from "#disk-store/formats/errors";
import { SEGMENT_ACCESSES, type Segment } from "#disk-store/formats/segment-file";
import { HARD_DRIVES, SEGMENT_KINDS } from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import type { System } from "../../system/system.ts";

/** The longest in cpmtools' own file is a tenth of this. */
const MAX_DISKDEF_LENGTH = 4096;

export const FOR_ACCOUNTS = { access: "account" } as const;

export const option = z.stringbool().default(false);
export const forceQuery = z.object({ force: option });
export const userArea = z.coerce.number().int().min(0).max(MAX_USER).optional();
export const downloadQuery = z.object({ user: userArea, text: option });
export const segmentParams = z.object({ segment: z.string() });
export const chosenAccess = z.enum(["open", "private", "menu", "library"]);
export const hardDrive = z.literal(HARD_DRIVES);
export const warnings = z.array(z.string()).readonly();
export const formatChoice = {
  format: z.string().optional(),
  diskdef: z.string().max(MAX_DISKDEF_LENGTH).optional(),
};

/** For an image that comes in: also which of its disks, if it has several. */
export const imageChoice = {
  ...formatChoice,
  member: z.string().optional(),
  slice: z.coerce.number().pipe(z.int().min(0)).optional(),
};

export const segmentRow = z.object({
  name: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  drive: z.int(),
  offset: z.int(),
  sectors: z.int(),
  directorySectors: z.int(),
  access: z.enum(SEGMENT_ACCESSES),
  owner: z.string().nullable(),
  home: z.literal(true).optional().describe("Only for its owner's home of its kind"),
});
export type SegmentRow = z.output<typeof segmentRow>;

export const fileRow = z.object({
  name: z.string(),
  bytes: z.int(),
  readOnly: z.boolean(),
  system: z.boolean(),
  user: z.int().optional(),
  type: z.int().optional(),
});
export type FileRow = z.output<typeof fileRow>;

export const putResult = z.object({ file: fileRow, replaced: z.boolean(), warnings });
export type PutResult = z.output<typeof putResult>;

export const report = z.object({
  isClean: z.boolean(),
  segments: z.int(),
  problems: z.array(z.string()),
  notes: z.array(z.string()),
});

export function rowOf(segment: Segment, accounts: readonly Account[]): SegmentRow {
  return {
    ...segment,
    home: segment.home || undefined,
    owner: accounts.find((account) => account.id === segment.owner)?.name ?? null,
  };
}

export function findOwner(system: System, name: string | undefined): Account | undefined {
  const owner = name === undefined ? undefined : system.accounts.named(name);
  if (owner?.role === "guest") {
    throw new RefusedError("invalid", "A guest cannot be given a segment.");
  }
  return owner;
}
