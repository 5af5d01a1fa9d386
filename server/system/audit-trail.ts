// Who changed what, and who signed in. It is in the system's file, and so in its backups.
import type { Database } from "better-sqlite3";
import type { Accounts } from "../accounts/accounts.ts";
import type { Log } from "../log.ts";
import type { Slave } from "../master/slave.ts";

/** Each kind is trimmed by itself, so that no flood of one pushes out another. */
export const AUDIT_KINDS = ["operator", "user", "sign-in", "failed-sign-in"] as const;

/** Years of a club's upkeep, in a few megabytes. */
export const MAX_ENTRIES_PER_KIND = 10_000;
/** Enough to know a thing by; an entry is no copy of the request. */
const MAX_FIELD_LENGTH = 300;

export interface AuditEntry {
  readonly id: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly kind: (typeof AUDIT_KINDS)[number];
  readonly account: string;
  /** The network address, or the slave, that it came from. */
  readonly address: string;
  readonly action: string;
  readonly detail: string;
}

export interface SignIn {
  /** Such as "by SSH". */
  readonly way: string;
  readonly address: string;
  /** As it was typed. */
  readonly name: string;
  readonly isAdmitted: boolean;
}

export interface AuditQuery {
  /** Only entries older than this one. */
  readonly before?: number;
  /** Text to find in any field, in either case. */
  readonly search?: string;
  readonly limit: number;
}

export class AuditTrail {
  readonly #database: Database;
  readonly #accounts: Accounts;
  readonly #log: Log;
  readonly #now: () => number;

  constructor(database: Database, accounts: Accounts, log: Log, now: () => number) {
    this.#database = database;
    this.#accounts = accounts;
    this.#log = log;
    this.#now = now;
  }

  /** Never throws: the deed is done by now, and its answer must say so. */
  record({ kind, account, address, action, detail }: Omit<AuditEntry, "id" | "time">): void {
    const texts = [account, address, action, detail].map((text) => text.slice(0, MAX_FIELD_LENGTH));
    try {
      this.#database.transaction(() => {
        this.#database
          .prepare("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?)")
          .run(this.#now(), kind, ...texts);
        this.#database
          .prepare(
            `DELETE FROM audit WHERE id IN (
               SELECT id FROM audit WHERE kind = ? ORDER BY id DESC LIMIT -1 OFFSET ?)`,
          )
          .run(kind, MAX_ENTRIES_PER_KIND);
      })();
    } catch (error) {
      this.#log.error({ err: error, account, action }, "the audit trail cannot be written");
    }
  }

  recordAtTerminal({ account, number }: Slave, action: string, detail: string): void {
    this.record({
      kind: "operator",
      account: account.name,
      address: `slave ${number}`,
      action,
      detail,
    });
  }

  recordSignIn({ way, address, name, isAdmitted }: SignIn): void {
    this.record({
      kind: isAdmitted ? "sign-in" : "failed-sign-in",
      // A name that is no account's may be a password in the wrong field.
      account: this.#accounts.findByName(name)?.name ?? "",
      address,
      action: `Sign in ${way}`,
      detail: isAdmitted ? "" : "refused",
    });
  }

  /** Newest first. */
  list({ before = Number.MAX_SAFE_INTEGER, search = "", limit }: AuditQuery): AuditEntry[] {
    return this.#database
      .prepare<[number, string, number], AuditEntry>(
        `SELECT * FROM audit
         WHERE id < ? AND instr(lower(concat_ws(' ', account, address, action, detail)), lower(?))
         ORDER BY id DESC LIMIT ?`,
      )
      .all(before, search, limit);
  }
}
