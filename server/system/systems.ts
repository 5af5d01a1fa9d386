// The systems of one server. Each is a file in the data folder, and they share nothing but the process.
import { existsSync, mkdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Logger } from "pino";
import { RefusedError } from "#disk-store/formats/errors";
import { NAME_PROPERTY } from "#disk-store/sqlite/backup";
import { explainStoreFailure } from "#disk-store/sqlite/failures";
import { Reserve } from "#disk-store/sqlite/reserve";
import { DEFAULT_SYSTEM } from "#protocol";
import type { Force } from "../master/segments/eviction.ts";
import { nameSlaves } from "../master/slave.ts";
import {
  latestRemovedFiles,
  moveSystemFile,
  removedFileFor,
  removedFilesOf,
  SQLITE_SUFFIXES,
  systemFileIn,
  systemNamesIn,
} from "../settings/data-folder.ts";
import type { Settings } from "../settings/settings.ts";
import { scheduleSnapshots } from "./snapshot-schedule.ts";
import { optionsForSystem } from "./system-settings.ts";
import { System, type SystemOptions } from "./system.ts";

/** With 16 slaves each, as many as the server takes connections. */
export const MAX_SYSTEMS = 256;

/** Room for some dozens of sign-ins and revocations, and for each system to be opened. */
const RESERVE_BYTES = { server: 1024 * 1024, system: 64 * 1024 };

export interface SystemsOptions {
  readonly dataFolder: string;
  readonly settings: Settings;
  readonly log: Logger;
  readonly systemOptions?: Partial<SystemOptions>;
}

export interface SystemsListener {
  opened?(name: string, system: System): void;
  /** Its file is closed once every listener's promise has settled. */
  removed?(name: string, system: System): void | Promise<void>;
}

/** So that a copy of its file is restored as the same system. */
function recordName({ store }: System, name: string): void {
  if (store.getProperty(NAME_PROPERTY) !== name) {
    store.evenIfFull("vital", () => store.setProperty(NAME_PROPERTY, name));
  }
}

export class Systems {
  readonly main: System;
  readonly dataFolder: string;
  readonly reserve: Reserve;
  readonly #options: SystemsOptions;
  readonly #running = new Map<string, System>();
  /** Why each of the others could not be opened. */
  readonly #problems = new Map<string, string>();
  readonly #schedules = new Map<System, () => void>();
  readonly #listeners: SystemsListener[] = [];

  /** Only the main system's failure stops the server: one club's damaged file must not stop the rest. */
  constructor(options: SystemsOptions) {
    this.#options = options;
    this.dataFolder = options.dataFolder;
    this.reserve = new Reserve(
      join(options.dataFolder, "reserve"),
      () => RESERVE_BYTES.server + RESERVE_BYTES.system * this.#running.size,
    );
    this.main = this.#open(DEFAULT_SYSTEM);
    for (const name of systemNamesIn(options.dataFolder)) {
      try {
        this.#checkRoom();
        this.#open(name);
      } catch (error) {
        this.#problems.set(name, explainStoreFailure(error) ?? (error as Error).message);
        options.log.error({ err: error, system: name }, "a system could not be opened");
      }
    }
  }

  /** By name. It follows every change. */
  get running(): ReadonlyMap<string, System> {
    return this.#running;
  }

  get problems(): ReadonlyMap<string, string> {
    return this.#problems;
  }

  listen(listener: SystemsListener): void {
    this.#listeners.push(listener);
  }

  named(name: string): System {
    const system = this.#running.get(name);
    if (system) {
      return system;
    }
    throw new RefusedError(
      "missing",
      this.#problems.has(name)
        ? `The system ${name} could not be opened. The server's log has the cause.`
        : `There is no system named ${name}.`,
    );
  }

  create(name: string): System {
    const path = this.#pathForNew(name);
    try {
      return this.#open(name);
    } catch (error) {
      SQLITE_SUFFIXES.forEach((suffix) => rmSync(path + suffix, { force: true }));
      throw error;
    }
  }

  /** Gives the path at which its file is kept. */
  async remove(name: string, { force }: Force = {}): Promise<string> {
    if (name === DEFAULT_SYSTEM) {
      throw new RefusedError("invalid", `The system ${name} runs the server, and stays.`);
    }
    if (!this.#problems.delete(name)) {
      await this.#shut(name, { force });
    }
    const { dataFolder } = this.#options;
    const kept = removedFileFor(dataFolder, name);
    moveSystemFile(systemFileIn(dataFolder, name), kept);
    return kept;
  }

  /** Of each name, the one that `restore` would bring back. */
  listRemoved(): { name: string; bytes: number }[] {
    const latest = latestRemovedFiles(this.#options.dataFolder);
    return [...latest].map(([name, path]) => ({ name, bytes: statSync(path).size }));
  }

  /** Brings back the system of that name that was removed last. */
  restore(name: string): System {
    const path = this.#pathForNew(name);
    const kept = removedFilesOf(this.#options.dataFolder, name).at(-1);
    if (kept === undefined) {
      throw new RefusedError("missing", `No removed system is named ${name}.`);
    }
    moveSystemFile(kept, path);
    try {
      return this.#open(name);
    } catch (error) {
      moveSystemFile(path, kept);
      throw error;
    }
  }

  /** Ends the slaves' connections, and leaves the files open for requests that are under way. */
  stop(): void {
    this.#running.forEach((system) => system.master.close());
  }

  close(): void {
    [...this.#schedules.keys()].forEach((system) => this.#close(system));
    // Their logs have gone, and the next start will need that room.
    this.reserve.fill();
  }

  #checkRoom(): void {
    if (this.#running.size >= MAX_SYSTEMS) {
      throw new RefusedError("no-room", `A server runs at most ${MAX_SYSTEMS} systems.`);
    }
  }

  #pathForNew(name: string): string {
    const path = systemFileIn(this.#options.dataFolder, name);
    if (existsSync(path)) {
      throw new RefusedError("exists", `There is a system named ${name} already.`);
    }
    this.#checkRoom();
    return path;
  }

  #open(name: string): System {
    const { settings, systemOptions } = this.#options;
    const options = {
      ...optionsForSystem(name, this.#options),
      reserve: this.reserve,
      ...systemOptions,
    };
    mkdirSync(dirname(options.path), { recursive: true });
    const system = new System(options);
    this.#schedules.set(system, scheduleSnapshots(system.master.state, settings.snapshotMinutes));
    try {
      recordName(system, name);
      this.#listeners.forEach((listener) => listener.opened?.(name, system));
    } catch (error) {
      this.#close(system);
      throw error;
    }
    this.#running.set(name, system);
    return system;
  }

  async #shut(name: string, { force }: Force): Promise<void> {
    const system = this.named(name);
    const { master } = system;
    const users = master.slots.filter((slot) => !slot.isOverdue);
    if (users.length > 0 && !force) {
      throw new RefusedError("in-use", `${name} is in use by ${nameSlaves(users)}.`);
    }
    this.#running.delete(name);
    master.slots.forEach((slot) => master.disconnect(slot.number));
    master.close();
    await Promise.allSettled(
      this.#listeners.map(async (listener) => listener.removed?.(name, system)),
    );
    this.#close(system);
  }

  #close(system: System): void {
    this.#schedules.get(system)?.();
    this.#schedules.delete(system);
    system.close();
  }
}
