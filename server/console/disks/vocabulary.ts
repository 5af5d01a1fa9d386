// The console's words for kinds of segment and for who may use one.
import type { SegmentAccess } from "#disk-store/formats/segment-file";
import type { SegmentKind } from "#protocol";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";

export const KIND_NAMES: Readonly<Record<SegmentKind, string>> = {
  cpm: "CP/M",
  microdoz: "MicroDoZ",
  multidos: "MULTIDOS",
};

export const ACCESS_NAMES: Readonly<Record<SegmentAccess, string>> = {
  open: "Everyone",
  private: "Its owner only",
  menu: "Only through a menu option",
  library: "A library: everyone reads, operators write",
  system: "Everyone reads, operators write",
};

export function describeAccess({ access, owner }: SegmentRow): string {
  const forOwner = owner === null ? "private" : `${owner}'s`;
  return { open: "open", private: forOwner, menu: "by menu", system: "system", library: "library" }[
    access
  ];
}
