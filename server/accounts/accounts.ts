// A system's accounts, and the tokens that sign them in. Only a token's hash is stored.
import { createHash, randomBytes } from "node:crypto";
import type { Database } from "better-sqlite3";
import { RefusedError } from "../../disk-store/formats/errors.ts";
import { ACCOUNT_NAME_LENGTH, SLAVE_COUNT, type Role } from "../../protocol/index.ts";

export interface Account {
  readonly id: number;
  readonly name: string;
  readonly role: Role;
  /** The slave number that is kept for this account. */
  readonly pinnedSlave: number | null;
}

/**
 * - `invitation`: handed to the account's user.
 * - `session`: a browser's cookie.
 * - `start-up`: the operator's, for one run of the master.
 */
export type TokenPurpose = "invitation" | "session" | "start-up";

/** Beyond this many of one purpose, an account's oldest token lapses. */
export const MAX_TOKENS_PER_PURPOSE = 64;

/** The one account that all guests share. */
export const GUEST_NAME = "guest";

/** The SEGMENT file and Command 16 hold an account's id in a word. */
const MAX_ACCOUNT_ID = 0xffff;
const TOKEN_BYTES = 24;
const COLUMNS = "id, name, role, pinned_slave AS pinnedSlave";

function hashOf(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}

export function newToken(): string {
  return randomBytes(TOKEN_BYTES).toString("hex");
}

export class Accounts {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  list(): Account[] {
    return this.#database.prepare<[], Account>(`SELECT ${COLUMNS} FROM accounts ORDER BY id`).all();
  }

  findByName(name: string): Account | undefined {
    return this.#database
      .prepare<[string], Account>(`SELECT ${COLUMNS} FROM accounts WHERE name = ?`)
      .get(name);
  }

  findByToken(token: string): Account | undefined {
    return this.#database
      .prepare<[Buffer], Account>(
        `SELECT ${COLUMNS} FROM accounts JOIN tokens ON account = id WHERE hash = ?`,
      )
      .get(hashOf(token));
  }

  add(name: string, role: Role, pinnedSlave: number | null = null): Account {
    if (name.length > ACCOUNT_NAME_LENGTH || !/^[a-z0-9][a-z0-9._-]*$/i.test(name)) {
      throw new RefusedError(
        "invalid",
        `An account's name is 1 to ${ACCOUNT_NAME_LENGTH} of A-Z, 0-9, dot, dash and underscore, and starts with a letter or digit.`,
      );
    }
    if (role !== "guest" && name.toLowerCase() === GUEST_NAME) {
      throw new RefusedError("invalid", `The name ${GUEST_NAME} is kept for guests.`);
    }
    if (this.findByName(name)) {
      throw new RefusedError("exists", `There is an account named ${name} already.`);
    }
    if (this.list().at(-1)?.id === MAX_ACCOUNT_ID) {
      throw new RefusedError("no-room", `A system has at most ${MAX_ACCOUNT_ID} accounts.`);
    }
    this.#checkPin(pinnedSlave);
    const { lastInsertRowid } = this.#database
      .prepare("INSERT INTO accounts (name, role, pinned_slave) VALUES (?, ?, ?)")
      .run(name, role, pinnedSlave);
    return { id: Number(lastInsertRowid), name, role, pinnedSlave };
  }

  /** Takes effect when the account next attaches. Null lifts the pin. */
  pin(account: Account, pinnedSlave: number | null): Account {
    if (pinnedSlave !== account.pinnedSlave) {
      this.#checkPin(pinnedSlave);
      this.#database
        .prepare("UPDATE accounts SET pinned_slave = ? WHERE id = ?")
        .run(pinnedSlave, account.id);
    }
    return { ...account, pinnedSlave };
  }

  issueToken(account: Account, purpose: TokenPurpose, token: string = newToken()): string {
    this.#database
      .prepare("REPLACE INTO tokens VALUES (?, ?, ?, ?)")
      .run(hashOf(token), account.id, purpose, Date.now());
    this.#database
      .prepare(
        `DELETE FROM tokens WHERE rowid IN (
           SELECT rowid FROM tokens WHERE account = ? AND purpose = ?
           ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
      )
      .run(account.id, purpose, MAX_TOKENS_PER_PURPOSE);
    return token;
  }

  revokeToken(token: string, purpose: TokenPurpose): void {
    this.#database
      .prepare("DELETE FROM tokens WHERE hash = ? AND purpose = ?")
      .run(hashOf(token), purpose);
  }

  revokeTokens(account: Account, purpose: TokenPurpose): void {
    this.#database
      .prepare("DELETE FROM tokens WHERE account = ? AND purpose = ?")
      .run(account.id, purpose);
  }

  #checkPin(slave: number | null): void {
    if (slave === null) {
      return;
    }
    if (!Number.isInteger(slave) || slave < 1 || slave > SLAVE_COUNT) {
      throw new RefusedError("invalid", `Slaves are numbered 1 to ${SLAVE_COUNT}.`);
    }
    const holder = this.list().find((account) => account.pinnedSlave === slave);
    if (holder) {
      throw new RefusedError("in-use", `Slave ${slave} is pinned to ${holder.name}.`);
    }
  }
}
