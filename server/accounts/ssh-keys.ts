// The public keys with which accounts sign in over SSH.
import { createHash } from "node:crypto";
import type { Database } from "better-sqlite3";
import { RefusedError } from "#disk-store/formats/errors";

export const MAX_KEYS_PER_ACCOUNT = 16;

const MAX_COMMENT_LENGTH = 100;
const ACCEPTED_TYPE = /^(ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d+)$/;

export interface SshKey {
  /** As `ssh-keygen -l` prints it. */
  readonly fingerprint: string;
  readonly type: string;
  readonly comment: string;
}

/** `blob` is a key as the SSH protocol sends it. */
function fingerprintOf(blob: Buffer): string {
  return `SHA256:${createHash("sha256").update(blob).digest("base64").replace(/=+$/, "")}`;
}

/** Takes the text of a .pub file, in OpenSSH's form or RFC 4716's. */
export async function parseSshKey(text: string): Promise<SshKey> {
  if (/PRIVATE KEY|^PuTTY-User-Key-File/m.test(text)) {
    throw new RefusedError(
      "invalid",
      "That is a private key, which must stay with you. Give the public one, from the .pub file.",
    );
  }
  const tidied = text.trim().replace(/\r\n?/g, "\n");
  if ((tidied.match(/^(ssh|ecdsa)-\S+\s+AAAA/gm) ?? []).length > 1) {
    throw new RefusedError("invalid", "That is more than one key. Add them one at a time.");
  }
  const { default: ssh2 } = await import("ssh2");
  const key = ssh2.utils.parseKey(tidied);
  if (key instanceof Error || !ACCEPTED_TYPE.test(key.type)) {
    throw new RefusedError(
      "invalid",
      'That is not an Ed25519, ECDSA or RSA public key. One looks like "ssh-ed25519 AAAA… name".',
    );
  }
  return {
    fingerprint: fingerprintOf(key.getPublicSSH()),
    type: key.type,
    comment: key.comment.slice(0, MAX_COMMENT_LENGTH),
  };
}

/** A client sends its whole key when it signs in, so the fingerprint is all that need be kept. */
export class SshKeys {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  list(accountId: number): SshKey[] {
    return this.#database
      .prepare<[number], SshKey>(
        "SELECT fingerprint, type, comment FROM ssh_keys WHERE account = ? ORDER BY rowid",
      )
      .all(accountId);
  }

  has(accountId: number, blob: Buffer): boolean {
    const fingerprint = fingerprintOf(blob);
    return this.list(accountId).some((key) => key.fingerprint === fingerprint);
  }

  add(accountId: number, key: SshKey): void {
    const known = this.list(accountId);
    if (known.some(({ fingerprint }) => fingerprint === key.fingerprint)) {
      throw new RefusedError("exists", "The account has that key already.");
    }
    if (known.length >= MAX_KEYS_PER_ACCOUNT) {
      throw new RefusedError("no-room", `An account has at most ${MAX_KEYS_PER_ACCOUNT} keys.`);
    }
    this.#database
      .prepare("INSERT INTO ssh_keys VALUES (@accountId, @fingerprint, @type, @comment)")
      .run({ accountId, ...key });
  }

  remove(accountId: number, fingerprint: string): void {
    const { changes } = this.#database
      .prepare("DELETE FROM ssh_keys WHERE account = ? AND fingerprint = ?")
      .run(accountId, fingerprint);
    if (changes === 0) {
      throw new RefusedError("missing", `The account has no key ${fingerprint}.`);
    }
  }

  removeAll(accountId: number): void {
    this.#database.prepare("DELETE FROM ssh_keys WHERE account = ?").run(accountId);
  }
}
