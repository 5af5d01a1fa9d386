import type { Account } from "../accounts/accounts.ts";

/** Who a command comes from. */
export interface Slave {
  /** 1 to 16. */
  readonly number: number;
  readonly account: Account;
  /** Tells it that Command 25 has something to fetch. */
  announceMessages(): void;
}

export function isOperator({ account }: Pick<Slave, "account">): boolean {
  return account.role === "operator";
}

export type SlaveFinder = (number: number) => Slave;

/**
 * State in memory that outlasts a restart of the master, and is undone with a failed commit. A later
 * release must still be able to restore what an earlier one saved.
 */
export interface Lasting<Saved = unknown> {
  /** Plain data for JSON, with slaves by number. It is asked for at every commit, so keep it small. */
  save(): Saved;
  /** Replaces the whole state. */
  restore(saved: Saved, findSlave: SlaveFinder): void;
}

/** Whatever a slave holds, and must give up when it reboots or leaves. */
export interface Holding {
  releaseAll(slave: Slave): void;
}
