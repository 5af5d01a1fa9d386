// Backups of every system to a folder, by the clock. The folder is the only record of them.
import { readdir, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Log } from "../log.ts";
import { makeFolder } from "../host-disk/whole-files.ts";
import { timeStamp } from "../settings/data-folder.ts";
import type { BackupSettings } from "../settings/settings.ts";
import {
  keepVerified,
  onBackupThread,
  systemFilesIn,
  warningsOf,
  withDrafts,
} from "./backing-up.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const RETRY_MS = 10 * MINUTE_MS;
const OWNER_ONLY_FOLDER = 0o700;
/** The time is UTC. No other file in the folder is ever touched. */
const FILE_NAME = /^mdzos-(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d{3})(-flawed)?\.sqlite$/;

export interface KeptBackup {
  readonly name: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly bytes: number;
  /** False if it has damaged sectors, or lacks a system. */
  readonly isSound: boolean;
}

export class BackupSchedule {
  readonly folder: string;
  readonly settings: BackupSettings;
  /** Why the last attempt failed, or what is wrong with the backup that it made. */
  problem: string | undefined;

  readonly #dataFolder: string;
  readonly #log: Log;
  readonly #stopping = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #underWay: Promise<void> | undefined;

  constructor(dataFolder: string, settings: BackupSettings, log: Log) {
    this.folder = resolve(dataFolder, settings.folder);
    this.settings = settings;
    this.#dataFolder = dataFolder;
    this.#log = log;
  }

  /** The first is made at once if it is due, so a master that is often restarted misses none. */
  start(): void {
    this.#lookAgainIn(0);
  }

  /** A backup that is under way is given up. */
  async stop(): Promise<void> {
    clearTimeout(this.#timer);
    this.#stopping.abort();
    await this.#underWay;
  }

  /** Newest first. None if the folder cannot be read, which making one reports. */
  async list(): Promise<KeptBackup[]> {
    const kept: KeptBackup[] = [];
    for (const name of (await readdir(this.folder).catch(() => [])).sort().reverse()) {
      const match = FILE_NAME.exec(name);
      const stats = match && (await stat(join(this.folder, name)).catch(() => undefined));
      if (match && stats) {
        const time = Date.parse(name.replace(FILE_NAME, "$1-$2-$3T$4:$5:$6.$7Z"));
        kept.push({ name, time, bytes: stats.size, isSound: match[8] === undefined });
      }
    }
    return kept.filter(({ time }) => !Number.isNaN(time));
  }

  /** Makes one, or waits for the one that is being made. A failure is left in `problem`. */
  backUpNow(): Promise<void> {
    this.#underWay ??= this.#attempt().finally(() => (this.#underWay = undefined));
    return this.#underWay;
  }

  #lookAgainIn(delayMs: number): void {
    if (!this.#stopping.signal.aborted) {
      this.#timer = setTimeout(() => void this.#backUpIfDue(), delayMs);
    }
  }

  async #backUpIfDue(): Promise<void> {
    const intervalMs = this.settings.hours * HOUR_MS;
    // One from the future, made while the clock was wrong, must not put off the rest.
    const isDue = async (): Promise<boolean> =>
      !(await this.list()).some(({ time }) => time <= Date.now() && Date.now() - time < intervalMs);
    if ((await isDue()) && !this.#stopping.signal.aborted) {
      await this.backUpNow();
    }
    this.#lookAgainIn(Math.min(intervalMs, (await isDue()) ? RETRY_MS : MINUTE_MS));
  }

  async #attempt(): Promise<void> {
    try {
      this.problem = await this.#make();
    } catch (error) {
      if (!this.#stopping.signal.aborted) {
        this.problem = `The last backup failed: ${(error as Error).message}`;
        this.#log.error({ err: error, folder: this.folder }, "a scheduled backup failed");
      }
    }
  }

  /** Gives what is wrong with it, if anything is. */
  async #make(): Promise<string | undefined> {
    const { signal } = this.#stopping;
    const stem = `mdzos-${timeStamp()}`;
    const nameFor = (warnings: readonly string[]): string =>
      `${stem}${warnings.length > 0 ? "-flawed" : ""}.sqlite`;
    await makeFolder(this.folder, OWNER_ONLY_FOLDER);
    const verdict = await withDrafts(this.folder, async (drafts) => {
      const files = systemFilesIn(this.#dataFolder);
      const draft = await onBackupThread.call(
        "makeBackup",
        [drafts, files, "beside-master"],
        signal,
      );
      return keepVerified(draft, (found) => join(this.folder, nameFor(warningsOf(found))), signal);
    });
    const warnings = warningsOf(verdict);
    const name = nameFor(warnings);
    this.#log[warnings.length > 0 ? "warn" : "info"]({ name, warnings }, "a backup was made");
    await this.#dropOld(name, warnings.length === 0);
    return warnings.length > 0 ? `The last backup is flawed: ${warnings.join(" ")}` : undefined;
  }

  /** Flawed ones are counted apart, so that they never push out a sound one. */
  async #dropOld(newest: string, isSound: boolean): Promise<void> {
    const older = (await this.list()).filter(
      (kept) => kept.isSound === isSound && kept.name !== newest,
    );
    for (const { name } of older.slice(this.settings.keep - 1)) {
      await rm(join(this.folder, name), { force: true });
    }
  }
}
