import type { Segment } from "#disk-store/formats/segment-file";
import type { Account } from "../../accounts/accounts.ts";

export type Right = "none" | "read" | "write";

/** The right to what others write too: open segments, floppies, and what a menu option grants. */
export function rightToShared(account: Account): Right {
  return account.onlyReadsShared ? "read" : "write";
}

export function rightTo(account: Account, segment: Segment): Right {
  if (account.role === "operator") {
    return "write";
  }
  switch (segment.access) {
    case "open":
      return rightToShared(account);
    case "system":
    case "library":
      return "read";
    case "private":
      return segment.owner === account.id ? "write" : "none";
    case "menu":
      return "none";
  }
}
