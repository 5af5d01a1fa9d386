// A saved board holds all that was typed at it, passwords too. So its pieces are stored under a key
// that lies beside the system's file, and is in no backup or copy of that file.
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

export const KEY_FILE_NAME = "saved-boards.key";

const ALGORITHM = "aes-256-gcm";
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function keyIn(path: string): Buffer {
  if (!existsSync(path) || readFileSync(path).length !== KEY_BYTES) {
    writeFileSync(path, randomBytes(KEY_BYTES), { mode: 0o600, flush: true });
  }
  return readFileSync(path);
}

export class BoardCipher {
  readonly #keyPath: string | undefined;
  #knownKey: Buffer | undefined;

  /** The file is made when it is first needed. With no path, the key is in memory alone. */
  constructor(keyPath: string | undefined) {
    this.#keyPath = keyPath;
  }

  seal(plain: Uint8Array): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(ALGORITHM, this.#key, nonce);
    return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  }

  /** Throws if it was sealed under another key, or is damaged. */
  open(sealed: Buffer): Buffer {
    const decipher = createDecipheriv(ALGORITHM, this.#key, sealed.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    const plain = decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES));
    return Buffer.concat([plain, decipher.final()]);
  }

  get #key(): Buffer {
    return (this.#knownKey ??= this.#keyPath ? keyIn(this.#keyPath) : randomBytes(KEY_BYTES));
  }
}
