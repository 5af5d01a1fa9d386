// Everything in a board's firmware. A new servant is one more line in MODULES.
import { DiskError } from "../disk-store/formats/errors.ts";
import type { Task } from "../disk-store/formats/task.ts";
import type { Firmware } from "./board/board.ts";
import type { Routine } from "./board/processor.ts";
import { prom } from "./executive/boot.ts";
import type { Executive, FirmwareModule } from "./executive/executive.ts";
import { executiveRoutines } from "./executive/index.ts";
import { ServantReporter } from "./executive/servant-reporter.ts";
import { Zapple } from "./monitors/zapple/index.ts";
import { bazic } from "./servants/bazic/index.ts";
import { microdoz } from "./servants/microdoz/index.ts";
import { cpm } from "./servants/cpm/index.ts";
import { tpm } from "./servants/tpm/index.ts";

const MODULES: readonly FirmwareModule[] = [executiveRoutines, microdoz, cpm, tpm, bazic];

/** Fetched when a trap with that prefix first runs, so that nobody else waits for them. */
const LATE_MODULES: Readonly<Record<string, () => Promise<FirmwareModule>>> = {
  multidos: async () => (await import("./servants/multidos/index.ts")).multidos,
};

export class SlaveFirmware implements Firmware {
  readonly executive: Executive;
  readonly #routines: Map<string, Routine>;
  readonly #unloaded = new Map(Object.entries(LATE_MODULES));
  readonly #zapple: Zapple;
  readonly #servantReporter: ServantReporter;
  readonly #reportFault: (error: unknown) => void;

  constructor(executive: Executive, reportFault: (error: unknown) => void) {
    this.executive = executive;
    this.#zapple = new Zapple(executive);
    const routines = [...MODULES.map((module) => module(executive)), this.#zapple.routines];
    this.#routines = new Map(routines.flatMap((some) => Object.entries(some)));
    this.#servantReporter = new ServantReporter(executive.machine.link);
    this.#reportFault = reportFault;
  }

  start(): Task<void> {
    return prom(this.executive);
  }

  monitor(): Task<void> {
    return this.#zapple.enter();
  }

  findRoutine(name: string): Routine {
    return this.#routines.get(name) ?? (() => this.#runLateRoutine(name));
  }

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

  tend(): void {
    this.executive.devices.tend();
    this.#servantReporter.tend(this.executive.servant?.name);
  }

  finish(): void {
    this.executive.devices.finishPrinting();
  }

  *#runLateRoutine(name: string): Task<void> {
    const [prefix = ""] = name.split(".");
    const load = this.#unloaded.get(prefix);
    this.#unloaded.delete(prefix);
    const module = load && (yield* this.executive.machine.waitFor(load().catch(this.#reportFault)));
    for (const entry of Object.entries(module?.(this.executive) ?? {})) {
      this.#routines.set(...entry);
    }
    const shownName = name.replace(/[^ -~]/g, "?");
    yield* (
      this.#routines.get(name)?.() ??
      this.executive.stop(`THIS TERMINAL HAS NO ROUTINE "${shownName}". RELOAD OR UPDATE IT.`)
    );
  }
}
