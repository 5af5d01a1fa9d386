import type { DiskStore } from "#disk-store/sqlite/disk-store";
import type { Log } from "../log.ts";
import type { Printer, SpoolLimits } from "./configuration.ts";
import type { JobStore } from "./job-store.ts";

/** What the spooler's parts share. */
export interface SpoolContext {
  readonly store: DiskStore;
  readonly jobs: JobStore;
  readonly limits: SpoolLimits;
  readonly baseFolder: string;
  readonly systemName?: string;
  readonly log: Log;
  now(): number;
  printer(device: number): Printer;
  isPaused(device: number): boolean;
  /** Deliveries and subscribers hear of it once the present transaction is over. */
  changed(): void;
  /** Bad news, for an account's screens and the console log. */
  report(accountId: number, text: string): void;
}
