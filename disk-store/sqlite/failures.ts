import Sqlite from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";

/** By the start of SQLite's error code. */
const CAUSES = {
  SQLITE_FULL: "The host's disk is full.",
  SQLITE_IOERR: "The host's disk cannot be written or read. It may be full.",
  SQLITE_READONLY: "The system's file is read-only.",
  SQLITE_CORRUPT: "The system's file is damaged. Restore it from a backup.",
};

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

export function isLackOfRoom(error: unknown): boolean {
  return (
    ["SQLITE_FULL", "ENOSPC", "EDQUOT"].includes(codeOf(error)) ||
    (error instanceof RefusedError && error.refusal === "no-room")
  );
}

/** SQLite has other words for a quota that is used up, and for a log's index that cannot grow. */
export function mayBeLackOfRoom(error: unknown): boolean {
  return /^(SQLITE_FULL|SQLITE_IOERR|ENOSPC|EDQUOT)/.test(codeOf(error));
}

/** Undefined unless the error comes from the host's disk. */
export function causeOfStoreFailure(error: unknown): string | undefined {
  if (!(error instanceof Sqlite.SqliteError)) {
    return mayBeLackOfRoom(error) ? CAUSES.SQLITE_FULL : undefined;
  }
  const [, cause] = Object.entries(CAUSES).find(([code]) => error.code.startsWith(code)) ?? [];
  return cause;
}

/** What a user should be told of it. */
export function explainStoreFailure(error: unknown): string | undefined {
  const cause = causeOfStoreFailure(error);
  return cause && `${cause} Nothing was changed.`;
}
