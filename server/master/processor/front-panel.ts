// What JOEMAST has been doing, for the operator to see. Nothing depends on it, and none of it is stored.
import type { Slave } from "../slave.ts";
import type { Processor } from "./processor.ts";

/** JOEMAST puts the address of each routine that it dispatches to on these ports. */
const LIGHTS = 0x70;
/** A screenful and more. */
const RUNS_KEPT = 32;

export interface Run {
  /** Rises by one with each command. */
  readonly id: number;
  readonly slave: number;
  readonly command: number;
  readonly routine: string;
  readonly tStates: number;
  /** Why it was undone, if it was. */
  readonly fault?: string | undefined;
}

/** Used over and over, so that a command makes no garbage. */
class RunRecord {
  id = 0;
  slave = 0;
  command = 0;
  address = 0;
  tStates = 0;
  fault: string | undefined;
}

export class FrontPanel {
  readonly #processor: Processor;
  readonly #runs = Array.from({ length: RUNS_KEPT }, () => new RunRecord());
  /** By the routine's address. */
  readonly #counts = new Map<number, number>();
  #current = new RunRecord();
  #startTStates = 0;

  constructor(processor: Processor) {
    this.#processor = processor;
  }

  begin(slave: Slave, command: Uint8Array): void {
    const id = this.#current.id + 1;
    this.#current = this.#runs[id % RUNS_KEPT] as RunRecord;
    this.#current.id = id;
    this.#current.slave = slave.number;
    this.#current.command = command[0] ?? 0;
    this.#startTStates = this.#processor.tStates;
    this.#processor.ports.setWord(LIGHTS, 0);
  }

  end(error?: unknown): void {
    const run = this.#current;
    run.address = this.#processor.ports.word(LIGHTS);
    run.tStates = this.#processor.tStates - this.#startTStates;
    run.fault = error instanceof Error ? error.message : undefined;
    this.#counts.set(run.address, (this.#counts.get(run.address) ?? 0) + 1);
  }

  /** The routine of the latest command. */
  get routine(): string {
    return this.nameOf(this.#current.address);
  }

  /** Newest first. */
  runs(): Run[] {
    return this.#runs
      .filter(({ id }) => id > 0)
      .sort((first, second) => second.id - first.id)
      .map(({ id, slave, command, address, tStates, fault }) => {
        return { id, slave, command, routine: this.nameOf(address), tStates, fault };
      });
  }

  /** How often each routine has run, in the order of the source. */
  counts(): { routine: string; count: number }[] {
    return [...this.#counts]
      .sort(([first], [second]) => first - second)
      .map(([address, count]) => ({ routine: this.nameOf(address), count }));
  }

  /** The slaves' numbers that have last gone through JOEMAST's queue, oldest first. */
  lastQueued(count: number): number[] {
    const { memory } = this.#processor;
    const ring = this.#processor.addressOf("queue");
    const tail = memory[this.#processor.addressOf("queue_tail")] ?? 0;
    const places = Array.from({ length: count }, (_, index) => (tail - count + index) & 0xff);
    return places.map((place) => memory[ring + place] ?? 0).filter((slave) => slave !== 0);
  }

  /** The nearest label at or below the address. */
  nameOf(address: number): string {
    const { labels, symbols } = this.#processor.program;
    const label = labels.findLast((name) => (symbols[name] ?? 0) <= address) ?? "";
    const distance = address - (symbols[label] ?? 0);
    return distance === 0 ? label : `${label}+${distance}`;
  }
}
