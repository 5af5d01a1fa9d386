// Every password is tried here, whether it comes by HTTP, SSH or telnet, so that they share limits.
import type { RateLimiterMemory } from "rate-limiter-flexible";
import { ACCOUNT_NAME_LENGTH } from "#protocol";
import { signInOf, type Account, type Accounts } from "./accounts.ts";
import { isPassword, TooManyError } from "./passwords.ts";

export const SIGN_IN_WINDOW_MINUTES = 10;

/** Failures in one window. A class may share an address, and nobody should lock out another easily. */
export const MAX_FAILURES = { nameAtAddress: 10, address: 100, name: 100 } as const;

type Counter = keyof typeof MAX_FAILURES;
type Keys = Partial<Record<Counter, string>>;

async function createCounters(): Promise<Record<Counter, RateLimiterMemory>> {
  const { RateLimiterMemory } = await import("rate-limiter-flexible");
  const counter = (points: number): RateLimiterMemory =>
    new RateLimiterMemory({ points, duration: SIGN_IN_WINDOW_MINUTES * 60 });
  return {
    nameAtAddress: counter(MAX_FAILURES.nameAtAddress),
    address: counter(MAX_FAILURES.address),
    name: counter(MAX_FAILURES.name),
  };
}

function tooManyFailures(waitMs: number): TooManyError {
  const minutes = Math.max(Math.ceil(waitMs / 60_000), 1);
  return new TooManyError(
    `Too many sign-ins have failed. Try again in ${minutes} minute${minutes === 1 ? "" : "s"}.`,
    Math.ceil(waitMs / 1000),
  );
}

/** Each method gives undefined for a wrong secret, and throws `TooManyError` over a limit. */
export class SignInGate {
  readonly #accounts: Accounts;
  #counters: ReturnType<typeof createCounters> | undefined;

  constructor(accounts: Accounts) {
    this.#accounts = accounts;
  }

  byPassword(name: string, password: string, address: string): Promise<Account | undefined> {
    const key = name.toLowerCase().slice(0, ACCOUNT_NAME_LENGTH + 1);
    // The address comes first, so that one sender cannot make counters without end.
    const keys = { address, nameAtAddress: `${key} ${address}`, name: key };
    return this.#attempt(keys, async () => {
      const stored = this.#accounts.passwordHashOf(name);
      const isRight = await isPassword(password, stored);
      // The account may have been revoked in the meantime.
      const isCurrent = stored === this.#accounts.passwordHashOf(name);
      return isRight && isCurrent && stored !== undefined
        ? { ...this.#accounts.named(name), signIn: signInOf(stored) }
        : undefined;
    });
  }

  byToken(token: string, address: string): Promise<Account | undefined> {
    return this.#attempt({ address }, () => Promise.resolve(this.#accounts.findByToken(token)));
  }

  /** An attempt counts from its start, so that many at once gain nothing; only a failure stays counted. */
  async #attempt(
    keys: Keys,
    check: () => Promise<Account | undefined>,
  ): Promise<Account | undefined> {
    const counters = await (this.#counters ??= createCounters());
    const counted: [RateLimiterMemory, string][] = [];
    let hasFailed = false;
    try {
      for (const [name, key] of Object.entries(keys)) {
        const counter = counters[name as Counter];
        const { consumedPoints, msBeforeNext } = await counter.penalty(key);
        counted.push([counter, key]);
        if (consumedPoints > counter.points) {
          throw tooManyFailures(msBeforeNext);
        }
      }
      const account = await check();
      hasFailed = account === undefined;
      return account;
    } finally {
      if (!hasFailed) {
        await Promise.all(counted.map(([counter, key]) => counter.reward(key)));
      }
    }
  }
}
