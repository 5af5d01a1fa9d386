// A system's accounts, and what signs them in. Of a token or a password only the hash is stored.
import { createHash, randomBytes } from "node:crypto";
import type { Database } from "better-sqlite3";
import { RefusedError } from "#disk-store/formats/errors";
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import { ACCOUNT_NAME_LENGTH, SLAVE_COUNT, type Role } from "#protocol";
import { SshKeys, type SshKey } from "./ssh-keys.ts";

export interface Account {
  readonly id: number;
  readonly name: string;
  readonly role: Role;
  /** The slave number that is kept for this account. */
  readonly pinnedSlave: number | null;
  /** A revoked account cannot sign in, and keeps its segments. */
  readonly revoked: boolean;
  /** Set for a guest, unless an operator lets guests change what is shared. */
  readonly onlyReadsShared?: true;
  /**
   * The hash of the cookie or password that let it in. What was opened under that lasts no longer
   * than it does. Links and keys have none.
   */
  readonly signIn?: string;
}

export type AccountChanges = Partial<Pick<Account, "role" | "pinnedSlave" | "revoked">>;

type AccountRow = Omit<Account, "revoked"> & { readonly revoked: number };

/**
 * - `invitation`: handed to the account's user.
 * - `session`: a browser's cookie.
 * - `start-up`: the operator's, for one run of the master.
 */
export type TokenPurpose = "invitation" | "session" | "start-up";

/** Beyond this many of one purpose, an account's oldest token lapses. */
export const MAX_TOKENS_PER_PURPOSE = 64;

/** A stranger has this account, which owns nothing, until their first terminal makes them one. */
export const GUEST_NAME = "guest";

/** The SEGMENT file and Command 16 hold an id in a word. Guests take turns with the highest. */
const MAX_ACCOUNT_ID = 0xff00;
const TOKEN_BYTES = 24;
const COLUMNS = "id, name, role, pinned_slave AS pinnedSlave, revoked";
const GUESTS_PROPERTY = "guests";
const GUESTS_SETTING_PROPERTY = "guests-setting";
const GUESTS_WRITE_PROPERTY = "guests-write";

function hashOf(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}

/** The `signIn` of a cookie's token, or of a password's stored hash. */
export function signInOf(secret: string): string {
  return hashOf(secret).toString("hex");
}

/** Whether the id is that of one guest's own account, which is thrown away after the visit. */
export function isVisitorId(id: number): boolean {
  return id > MAX_ACCOUNT_ID;
}

export function newToken(): string {
  return randomBytes(TOKEN_BYTES).toString("hex");
}

export class Accounts {
  readonly sshKeys: SshKeys;
  readonly #store: DiskStore;
  readonly #database: Database;
  readonly #listeners = new Set<() => void>();

  constructor(store: DiskStore) {
    this.#store = store;
    this.#database = store.database;
    this.sshKeys = new SshKeys(store.database);
  }

  /** Hears of every change to an account or to guests' rights, and of each sign-in's end. Returns the way to stop. */
  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  list(): Account[] {
    return this.#select("ORDER BY id");
  }

  findById(id: number): Account | undefined {
    return this.#select("WHERE id = ?", id)[0];
  }

  findByName(name: string): Account | undefined {
    return this.#select("WHERE name = ?", name)[0];
  }

  /** Refuses a name that no account has. */
  named(name: string): Account {
    const account = this.findByName(name);
    if (!account) {
      throw new RefusedError("missing", `There is no account named ${name}.`);
    }
    return account;
  }

  findByToken(token: string): Account | undefined {
    const [account] = this.#select("JOIN tokens ON account = id WHERE hash = ?", hashOf(token));
    return this.findBySession(signInOf(token)) ?? this.#ifAdmitted(account);
  }

  findBySession(signIn: string): Account | undefined {
    const clause = "JOIN tokens ON account = id WHERE purpose = 'session' AND hash = unhex(?)";
    const [account] = this.#select(clause, signIn);
    return account && this.#ifAdmitted({ ...account, signIn });
  }

  /** The operators who are not revoked, oldest first. */
  operators(): Account[] {
    return this.#select("WHERE role = 'operator' AND NOT revoked ORDER BY id");
  }

  /** The account as it is now, unless it has been shut out. */
  findAdmitted(id: number): Account | undefined {
    return this.#ifAdmitted(this.findById(id));
  }

  /** The account that was let in as `then`, as it is now, unless it is shut out or signed out. */
  readmit({ id, signIn }: Account): Account | undefined {
    const now = this.findAdmitted(id);
    if (!now || signIn === undefined) {
      return now;
    }
    const password = this.passwordHashOf(now.name);
    const isSignedIn =
      now.name === GUEST_NAME ||
      this.findBySession(signIn) !== undefined ||
      (password !== undefined && signInOf(password) === signIn);
    return isSignedIn ? { ...now, signIn } : undefined;
  }

  /** Whether an account that was let in as `then` may now do less, or nothing. */
  hasLostRights(then: Account): boolean {
    const now = this.readmit(then);
    return (
      !now ||
      (then.role === "operator" && now.role !== "operator") ||
      (!then.onlyReadsShared && now.onlyReadsShared === true)
    );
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
    const id = 1 + (this.list().findLast((other) => !isVisitorId(other.id))?.id ?? 0);
    if (id > MAX_ACCOUNT_ID) {
      throw new RefusedError("no-room", `A system has at most ${MAX_ACCOUNT_ID} accounts.`);
    }
    this.#checkPin(pinnedSlave);
    this.#database
      .prepare("INSERT INTO accounts (id, name, role, pinned_slave) VALUES (?, ?, ?, ?)")
      .run(id, name, role, pinnedSlave);
    return this.named(name);
  }

  /** One guest's own account, which the cookie of `signIn` opens from now on. */
  addVisitor(name: string, signIn: string): Account {
    let id = MAX_ACCOUNT_ID + 1;
    while (this.findById(id)) {
      id++;
    }
    this.#database
      .prepare("INSERT INTO accounts (id, name, role) VALUES (?, ?, 'guest')")
      .run(id, name);
    this.#database
      .prepare("INSERT INTO tokens VALUES (unhex(?), ?, 'session', ?)")
      .run(signIn, id, Date.now());
    return { ...this.named(name), signIn };
  }

  /** Its id will be another guest's, so nothing may be left that names it. */
  removeVisitor({ id }: Account): void {
    this.#database.prepare("DELETE FROM accounts WHERE id = ?").run(id);
    this.#announce();
  }

  /**
   * Makes all of the changes or none. Revoking takes away every token, the password, the keys and
   * the pin. A pin takes effect when the account next attaches.
   */
  update(account: Account, changes: AccountChanges): Account {
    const { role = account.role, revoked = account.revoked } = changes;
    const { pinnedSlave = revoked ? null : account.pinnedSlave } = changes;
    if (account.role === "guest" && (role !== "guest" || revoked)) {
      throw new RefusedError("invalid", "A guest's account stays as it is. Turn guests off.");
    }
    const hasOtherOperator = this.operators().some(({ id }) => id !== account.id);
    if (!hasOtherOperator && (role !== "operator" || revoked)) {
      throw new RefusedError(
        "invalid",
        `${account.name} is the last operator. Make another first.`,
      );
    }
    if (pinnedSlave !== account.pinnedSlave) {
      this.#checkPin(pinnedSlave);
    }
    this.#store.evenIfFull("vital", () => {
      this.#database
        .prepare("UPDATE accounts SET role = ?, pinned_slave = ?, revoked = ? WHERE id = ?")
        .run(role, pinnedSlave, Number(revoked), account.id);
      if (revoked) {
        this.#database.prepare("UPDATE accounts SET password = NULL WHERE id = ?").run(account.id);
        this.#database.prepare("DELETE FROM tokens WHERE account = ?").run(account.id);
        this.sshKeys.removeAll(account.id);
      }
    });
    this.#announce();
    return { ...account, role, pinnedSlave, revoked };
  }

  get allowsGuests(): boolean {
    return this.#store.getProperty(GUESTS_PROPERTY) === "true";
  }

  allowGuests(isAllowed: boolean): void {
    this.#store.evenIfFull("vital", () =>
      this.#store.setProperty(GUESTS_PROPERTY, String(isAllowed)),
    );
    this.#announce();
  }

  get allowsGuestsToWrite(): boolean {
    return this.#store.getProperty(GUESTS_WRITE_PROPERTY) === "true";
  }

  allowGuestsToWrite(isAllowed: boolean): void {
    this.#store.evenIfFull("vital", () =>
      this.#store.setProperty(GUESTS_WRITE_PROPERTY, String(isAllowed)),
    );
    this.#announce();
  }

  /** Of the `guests` setting and an operator's switch, the one that was changed last holds. */
  followGuestsSetting(isAllowed: boolean): void {
    if (this.#store.getProperty(GUESTS_SETTING_PROPERTY) !== String(isAllowed)) {
      this.#store.setProperty(GUESTS_SETTING_PROPERTY, String(isAllowed));
      this.allowGuests(isAllowed);
    }
  }

  passwordHashOf(name: string): string | undefined {
    const select = "SELECT password FROM accounts WHERE name = ?";
    return this.#database.prepare<[string], string | null>(select).pluck().get(name) ?? undefined;
  }

  /** Ends every sign-in by the old password, and by any cookie but `keptSession`. */
  setPasswordHash(account: Account, hash: string | null, keptSession = ""): void {
    this.#checkNotRevoked(account);
    this.#store.evenIfFull("useful", () => {
      this.#database.prepare("UPDATE accounts SET password = ? WHERE id = ?").run(hash, account.id);
      this.#database
        .prepare("DELETE FROM tokens WHERE account = ? AND purpose = 'session' AND hash != ?")
        .run(account.id, hashOf(keptSession));
    });
    this.#announce();
  }

  addSshKey(account: Account, key: SshKey): void {
    this.#checkNotRevoked(account);
    this.sshKeys.add(account.id, key);
  }

  issueToken(account: Account, purpose: TokenPurpose, token: string = newToken()): string {
    this.#checkNotRevoked(account);
    if (account.role === "guest") {
      throw new RefusedError("invalid", "A guest needs no link.");
    }
    const lapsed = this.#store.evenIfFull("useful", () => {
      this.#database
        .prepare("REPLACE INTO tokens VALUES (?, ?, ?, ?)")
        .run(hashOf(token), account.id, purpose, Date.now());
      return this.#database
        .prepare(
          `DELETE FROM tokens WHERE rowid IN (
           SELECT rowid FROM tokens WHERE account = ? AND purpose = ?
           ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
        )
        .run(account.id, purpose, MAX_TOKENS_PER_PURPOSE);
    });
    if (lapsed.changes > 0) {
      this.#announce();
    }
    return token;
  }

  revokeToken(token: string, purpose: TokenPurpose): void {
    const remove = this.#database.prepare("DELETE FROM tokens WHERE hash = ? AND purpose = ?");
    this.#store.evenIfFull("vital", () => remove.run(hashOf(token), purpose));
    this.#announce();
  }

  revokeAllTokens(purpose: TokenPurpose): void {
    this.#database.prepare("DELETE FROM tokens WHERE purpose = ?").run(purpose);
  }

  #select(clause: string, ...values: unknown[]): Account[] {
    return this.#database
      .prepare<unknown[], AccountRow>(`SELECT ${COLUMNS} FROM accounts ${clause}`)
      .all(...values)
      .map((row) => ({
        ...row,
        revoked: row.revoked !== 0,
        ...(row.role === "guest" && !this.allowsGuestsToWrite ? { onlyReadsShared: true } : {}),
      }));
  }

  #ifAdmitted(account: Account | undefined): Account | undefined {
    const isShutOut = account?.revoked || (account?.role === "guest" && !this.allowsGuests);
    return isShutOut ? undefined : account;
  }

  #announce(): void {
    for (const listener of [...this.#listeners]) {
      listener();
    }
  }

  #checkNotRevoked({ id, name }: Account): void {
    if (this.findById(id)?.revoked) {
      throw new RefusedError("invalid", `${name} is revoked. Restore the account first.`);
    }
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
