import type { BoardTicket, DiskTableEntry } from "#protocol";
import type { Account } from "../accounts/accounts.ts";

/** A drive as a slave had it when it was put out. It is stored as JSON. */
export interface FormerDrive {
  readonly entry: DiskTableEntry;
  /** Tells its segment from another in the same place. */
  readonly identity: string;
  readonly version: number;
}

/** Who a command comes from. */
export interface Slave {
  /** 1 to 16. */
  readonly number: number;
  readonly account: Account;
  /** The saved board that it runs, if it has asked to be saved. */
  readonly board?: BoardTicket;
  /** It has been away for longer than the grace time, and must give way to anybody who needs to. */
  readonly isOverdue: boolean;
  /** From when it is given a new seat until it has settled in. By logical drive, from 1. */
  readonly formerDrives: readonly (FormerDrive | null)[] | undefined;
  /** Command 50. */
  keepPlace(): void;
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
