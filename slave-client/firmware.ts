// Everything in a board's firmware. A new servant is one more line in MODULES.
import { DiskError } from "#disk-store/formats/errors";
import type { Task } from "#task";
import { NotCarried, type Carrier } from "./board/carrier.ts";
import type { Routine } from "./board/scheduler.ts";
import { prom } from "./executive/boot.ts";
import type { Executive, FirmwareModule } from "./executive/executive.ts";
import { executiveRoutines } from "./executive/index.ts";
import { Seat } from "./executive/seat/seat.ts";
import { ServantReporter } from "./executive/servant-reporter.ts";
import { Zapple } from "./monitors/zapple/index.ts";
import { bazic } from "./servants/bazic/index.ts";
import { microdoz } from "./servants/microdoz/index.ts";

const MODULES: readonly FirmwareModule[] = [executiveRoutines, microdoz, bazic];

/** Fetched when a trap with that prefix first runs, so that nobody else waits for them. */
const LATE_MODULES: Readonly<Record<string, () => Promise<FirmwareModule>>> = {
  cpm: async () => (await import("./cpm-firmware.ts")).cpmAndTpm,
  multidos: async () => (await import("./trs80-firmware.ts")).multidos,
};
/** For a prefix whose routines come with those of another. */
const SHARED_PREFIXES: Readonly<Record<string, string>> = { tpm: "cpm" };

const fetchedModules = new Map<string, FirmwareModule>();

/** Before a checkpoint that has them is restored. */
export async function fetchLateModules(prefixes: readonly string[]): Promise<void> {
  for (const [prefix, load] of Object.entries(LATE_MODULES)) {
    if (prefixes.includes(prefix)) {
      fetchedModules.set(prefix, await load());
    }
  }
}

/** It is made anew at every reset, so nothing of it survives one. */
export class SlaveFirmware {
  readonly executive: Executive;
  /** The prefixes of those that are in. */
  readonly lateModules: string[] = [];
  readonly #routines: Map<string, Routine>;
  readonly #unloaded = new Map(Object.entries(LATE_MODULES));
  readonly #zapple: Zapple;
  readonly #servantReporter: ServantReporter;
  readonly #seat: Seat;
  readonly #reportFault: (error: unknown) => void;

  constructor(executive: Executive, reportFault: (error: unknown) => void) {
    this.executive = executive;
    this.#zapple = new Zapple(executive);
    const routines = [...MODULES.map((module) => module(executive)), this.#zapple.routines];
    this.#routines = new Map(routines.flatMap((some) => Object.entries(some)));
    this.#servantReporter = new ServantReporter(executive.machine.link);
    this.#seat = new Seat(executive);
    this.#reportFault = reportFault;
  }

  /** The PROM. */
  start(): Task<void> {
    return prom(this.executive);
  }

  /** The resident monitor, which runs while the program is held. */
  monitor(): Task<void> {
    return this.#zapple.enter();
  }

  findRoutine(name: string): Routine {
    return this.#routines.get(name) ?? (() => this.#runLateRoutine(name));
  }

  findSequel(name: string): Routine {
    const sequel = this.executive.sequels.get(name);
    if (!sequel) {
      throw new NotCarried(`There is no sequel "${name}".`);
    }
    return sequel;
  }

  /** What to run after a routine has thrown. */
  recover(error: unknown): Task<void> {
    if (error instanceof DiskError) {
      return this.executive.stop(error.message.toUpperCase());
    }
    this.#reportFault(error);
    return this.executive.stop(`FIRMWARE FAULT: ${String(error)}`);
  }

  print(device: number, byte: number): void {
    this.executive.devices.printUnchecked(device, byte);
  }

  canPrint(): boolean {
    return this.executive.devices.canPrint();
  }

  /** Between slices: work that goes on whatever the program is doing. */
  tend(): void {
    this.#seat.tend();
    this.executive.devices.tend();
    this.#servantReporter.tend(this.executive.servant?.name);
  }

  /** Before the reset switch or the plug takes effect: nothing may stay in a buffer. */
  finish(): void {
    this.executive.devices.finishPrinting();
  }

  carry(state: Carrier): void {
    const prefixes = state.value("lateModules", this.lateModules);
    for (const prefix of state.isRestoring ? prefixes : []) {
      this.#unloaded.delete(prefix);
      this.#install(prefix, fetchedModules.get(prefix) as FirmwareModule);
    }
    const unfetched = Object.keys(LATE_MODULES).length - prefixes.length;
    state.require(this.#unloaded.size === unfetched, "Some firmware could not be fetched.");
    state.parts({ executive: this.executive, seat: this.#seat });
    state.parts({ zapple: this.#zapple, reporter: this.#servantReporter });
  }

  #install(prefix: string, module: FirmwareModule): void {
    this.lateModules.push(prefix);
    for (const entry of Object.entries(module(this.executive))) {
      this.#routines.set(...entry);
    }
  }

  *#runLateRoutine(name: string): Task<void> {
    const [ownPrefix = ""] = name.split(".");
    const prefix = SHARED_PREFIXES[ownPrefix] ?? ownPrefix;
    const { door } = this.executive.machine;
    const load = this.#unloaded.get(prefix);
    this.#unloaded.delete(prefix);
    const module = load && (yield* door.fetchCode(() => load().catch(this.#reportFault)));
    if (module) {
      this.#install(prefix, module);
    }
    const shownName = name.replace(/[^ -~]/g, "?");
    yield* (
      this.#routines.get(name)?.() ??
      this.executive.stop(`THIS TERMINAL HAS NO ROUTINE "${shownName}". RELOAD OR UPDATE IT.`)
    );
  }
}
