// Passwords are stored as scrypt$N$r$p$salt$hash, so that the cost can rise in a later release.
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { RefusedError } from "#disk-store/formats/errors";

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 256;

/** Each takes a thread and 32 MB for a moment. A whole class can sign in at once. */
export const MAX_WAITING_HASHES = 64;

interface Cost {
  readonly N: number;
  readonly r: number;
  readonly p: number;
}

const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };
const MAX_MEMORY = 256 * 1024 * 1024;
const SALT_BYTES = 16;
const HASH_BYTES = 32;

/** The sender should try again later. */
export class TooManyError extends Error {
  readonly waitSeconds: number;

  constructor(message: string, waitSeconds: number) {
    super(message);
    this.waitSeconds = waitSeconds;
  }
}

let waitingHashes = 0;
let lastHash: Promise<unknown> = Promise.resolve();

function runScrypt(password: string, salt: Buffer, cost: Cost): Promise<Buffer> {
  // The same letters, however the keyboard composed them.
  const text = password.normalize("NFKC");
  return new Promise((resolve, reject) =>
    scrypt(text, salt, HASH_BYTES, { ...cost, maxmem: MAX_MEMORY }, (error, hash) =>
      error ? reject(error) : resolve(hash),
    ),
  );
}

/** One at a time, so that strangers at the door cannot take every core from the master. */
function derive(password: string, salt: Buffer, cost: Cost): Promise<Buffer> {
  if (waitingHashes >= MAX_WAITING_HASHES) {
    throw new TooManyError("Too many people are signing in. Try again in a few seconds.", 5);
  }
  waitingHashes++;
  const hash = lastHash.then(() => runScrypt(password, salt, cost)).finally(() => waitingHashes--);
  lastHash = hash.catch(() => undefined);
  return hash;
}

export async function hashPassword(password: string): Promise<string> {
  if (password.length < MIN_PASSWORD_LENGTH || password.length > MAX_PASSWORD_LENGTH) {
    throw new RefusedError(
      "invalid",
      `A password is ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters long.`,
    );
  }
  return hashSecret(password);
}

/** For a password that has rules of its own. */
export async function hashSecret(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  const hash = await derive(password, salt, COST);
  const { N, r, p } = COST;
  return ["scrypt", N, r, p, salt.toString("base64"), hash.toString("base64")].join("$");
}

/** With nothing stored it takes just as long, so that the time tells nobody which names exist. */
export async function isPassword(password: string, stored: string | undefined): Promise<boolean> {
  if (stored === undefined) {
    await derive(password, Buffer.alloc(SALT_BYTES), COST);
    return false;
  }
  const [, N, r, p, salt = "", hash = ""] = stored.split("$");
  const cost = { N: Number(N), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, "base64"), cost);
  return timingSafeEqual(derived, Buffer.from(hash, "base64"));
}
