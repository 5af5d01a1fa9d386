import type { Account } from "../accounts/accounts.ts";

/** Who a command comes from. */
export interface Slave {
  /** 1 to 16. */
  readonly number: number;
  readonly account: Account;
  /** Tells it that Command 25 has something to fetch. */
  announceMessages(): void;
}

export type SlaveFinder = (number: number) => Slave;

/** Whatever a slave holds, and must give up when it reboots or leaves. */
export interface Holding {
  releaseAll(slave: Slave): void;
}

export function nameSlaves(slaves: readonly Slave[]): string {
  return slaves.map(({ account, number }) => `${account.name} at slave ${number}`).join(", ");
}
