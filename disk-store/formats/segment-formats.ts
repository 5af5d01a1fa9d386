import type { SegmentKind } from "#protocol";
import { cpmFormat } from "./cpm/format.ts";
import { RefusedError } from "./errors.ts";
import { microdozFormat } from "./microdoz/format.ts";
import { multidosFormat } from "./multidos/format.ts";
import type { SegmentFormat } from "./segment-format.ts";

export const SEGMENT_FORMATS: Partial<Record<SegmentKind, SegmentFormat>> = {
  cpm: cpmFormat,
  microdoz: microdozFormat,
  multidos: multidosFormat,
};

export function formatOf(kind: SegmentKind): SegmentFormat {
  const format = SEGMENT_FORMATS[kind];
  if (!format) {
    const known = Object.keys(SEGMENT_FORMATS).join(" and ");
    throw new RefusedError("invalid", `This mdzos has ${known} segments, and no ${kind} ones.`);
  }
  return format;
}
