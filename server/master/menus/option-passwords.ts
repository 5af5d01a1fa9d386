// The passwords of menu options. A menu file holds a random mark, and the hash is kept here under
// it. Hashing takes a while on another thread, so a slave is told to ask again until it is done.
import { randomInt } from "node:crypto";
import { RefusedError } from "#disk-store/formats/errors";
import { OPTION_TEXT_LENGTHS } from "#disk-store/formats/menu-file";
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import { OPTION_PASSWORD_LENGTH } from "#protocol";
import { hashSecret, isPassword } from "../../accounts/passwords.ts";
import type { Holding, Slave } from "../slave.ts";

/** For each account, over all of its slaves and all options. */
export const MAX_WRONG_PASSWORDS = 5;
export const WRONG_PASSWORD_WINDOW_MS = 5 * 60_000;

/** Old hashes stay, so that a menu brought back from a snapshot keeps its passwords. */
export const MAX_KEPT_PASSWORDS = 10_000;

const MINUTE_MS = 60_000;
const MARK_PREFIX = "*";
const MARK_RADIX = 36;
const MARK_DIGITS = OPTION_TEXT_LENGTHS.passwordMark - MARK_PREFIX.length;

interface Job {
  readonly key: string;
  isDone: boolean;
  /** Undefined if the work failed, and must be started again. */
  result?: string | boolean;
}

interface Attempts {
  /** When each recent wrong password was found to be so. */
  wrong: number[];
  underWay: number;
}

function checkPassword(password: string): void {
  if (password.length > OPTION_PASSWORD_LENGTH || !/^[ -~]*[!-~]$/.test(password)) {
    throw new RefusedError(
      "invalid",
      `An option's password is 1 to ${OPTION_PASSWORD_LENGTH} ASCII characters, and does not end with a space.`,
    );
  }
}

export class OptionPasswords implements Holding {
  readonly #store: DiskStore;
  readonly #now: () => number;
  readonly #jobs = new Map<Slave, Job>();
  /** By account id. */
  readonly #attempts = new Map<number, Attempts>();

  constructor(store: DiskStore, now: () => number) {
    this.#store = store;
    this.#now = now;
  }

  /** Keeps the password's hash, and gives its mark. */
  async add(password: string): Promise<string> {
    checkPassword(password);
    return this.#keep(await hashSecret(password));
  }

  /** `add` for a slave. Undefined until it is done. */
  pollAdd(slave: Slave, password: string): string | undefined {
    checkPassword(password);
    const hash = this.#poll(slave, `add ${password}`, () => hashSecret(password));
    return typeof hash === "string" ? this.#keep(hash) : undefined;
  }

  /** Whether the password is the mark's. Undefined until that is known. */
  pollCheck(slave: Slave, mark: string, password: string): boolean | undefined {
    const hash = this.#hashOf(mark);
    if (hash === undefined) {
      throw new RefusedError("forbidden", "An operator must set this option's password again.");
    }
    const key = `check ${mark} ${password}`;
    const isRight = this.#poll(slave, key, () => this.#startCheck(slave, hash, password));
    return isRight === undefined ? undefined : isRight === true;
  }

  releaseAll(slave: Slave): void {
    this.#jobs.delete(slave);
  }

  /** A slave has one job at a time. `start` gives nothing if the job must wait its turn. */
  #poll(slave: Slave, key: string, start: () => Promise<Job["result"]> | undefined): Job["result"] {
    const known = this.#jobs.get(slave);
    if (known && !known.isDone) {
      return undefined;
    }
    if (known?.key === key) {
      // A command whose commit fails is run again at once, and must find the same.
      queueMicrotask(() => this.#jobs.get(slave) === known && this.#jobs.delete(slave));
      return known.result;
    }
    this.#jobs.delete(slave);
    const work = start();
    if (work) {
      const job: Job = { key, isDone: false };
      this.#jobs.set(slave, job);
      work.then(
        (result) => Object.assign(job, { isDone: true, result }),
        () => (job.isDone = true),
      );
    }
    return undefined;
  }

  #startCheck({ account }: Slave, hash: string, password: string): Promise<boolean> | undefined {
    // Anyone can become a new guest, so all guests count as one.
    const guesser = account.role === "guest" ? 0 : account.id;
    const attempts = this.#attempts.get(guesser) ?? { wrong: [], underWay: 0 };
    this.#attempts.set(guesser, attempts);
    const windowStart = this.#now() - WRONG_PASSWORD_WINDOW_MS;
    attempts.wrong = attempts.wrong.filter((time) => time > windowStart);
    if (attempts.wrong.length >= MAX_WRONG_PASSWORDS) {
      const minutes = Math.ceil((Math.min(...attempts.wrong) - windowStart) / MINUTE_MS);
      const wait = `${minutes} minute${minutes === 1 ? "" : "s"}`;
      throw new RefusedError("forbidden", `Too many wrong passwords. Try again in ${wait}.`);
    }
    // Guessing at many slaves at once gains nothing.
    if (attempts.wrong.length + attempts.underWay >= MAX_WRONG_PASSWORDS) {
      return undefined;
    }
    return this.#check(attempts, hash, password);
  }

  async #check(attempts: Attempts, hash: string, password: string): Promise<boolean> {
    attempts.underWay++;
    try {
      const isRight = await isPassword(password, hash);
      if (!isRight) {
        attempts.wrong.push(this.#now());
      }
      return isRight;
    } finally {
      attempts.underWay--;
    }
  }

  #hashOf(mark: string): string | undefined {
    return this.#store.database
      .prepare<[string], string>("SELECT hash FROM option_passwords WHERE mark = ?")
      .pluck()
      .get(mark);
  }

  #keep(hash: string): string {
    const { database } = this.#store;
    let mark: string;
    do {
      const digits = randomInt(MARK_RADIX ** MARK_DIGITS).toString(MARK_RADIX);
      mark = MARK_PREFIX + digits.toUpperCase().padStart(MARK_DIGITS, "0");
    } while (this.#hashOf(mark) !== undefined);
    const { lastInsertRowid } = database
      .prepare("INSERT INTO option_passwords (mark, hash) VALUES (?, ?)")
      .run(mark, hash);
    database
      .prepare("DELETE FROM option_passwords WHERE id <= ?")
      .run(Number(lastInsertRowid) - MAX_KEPT_PASSWORDS);
    return mark;
  }
}
