// The FIFO of the slave whose command is in hand: the command string, then up to a sector of data.
// JOEMAST reads it, writes its answer over it, and signals to the slave.
import { bootMe, COMMAND_SIZE, SECTOR_SIZE, SLAVE_COUNT } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import { REBOOT } from "../commands/handler.ts";
import { handlerFor } from "../commands/index.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Processor } from "../processor/processor.ts";
import { dmaBytes, DmaPort } from "./dma.ts";
import type { Latch, Task } from "./task.ts";

const Port = {
  caller: 0x00,
  select: 0x01,
  address: 0x02,
  length: 0x04,
  isOperator: 0x06,
  slaveCount: 0x07,
  order: 0x08,
} as const;

const FAILED = 1;

export class Fifo {
  readonly #processor: Processor;
  readonly #latch: Latch;
  readonly #bytes = new Uint8Array(COMMAND_SIZE + SECTOR_SIZE);
  readonly commandString = this.#bytes.subarray(0, COMMAND_SIZE);
  #position = 0;
  /** How far the answer reaches. */
  #end = 0;

  constructor(processor: Processor, latch: Latch) {
    this.#processor = processor;
    this.#latch = latch;
    const { ports } = processor;
    ports.onOutput(Port.select, (slave) => this.#select(slave));
    ports.onOutput(Port.address, (position) => (this.#position = position));
    ports.onOrder(DmaPort.order, [() => this.#toMemory(), () => this.#fromMemory()]);
    ports.onOrder(Port.order, [
      () => void (latch.task.signal = "attention"),
      () => void (latch.task.signal = "reset"),
      () => this.#releaseHoldings(),
      () => this.#askHost(),
    ]);
  }

  /** The answer's data. It is not a copy. */
  get data(): Uint8Array {
    return this.#bytes.subarray(COMMAND_SIZE, this.#end);
  }

  /** Nothing is left of the last slave's bytes. */
  load({ slave, command, data }: Task): void {
    const { ports } = this.#processor;
    this.#bytes.fill(0);
    this.#bytes.set(command);
    this.#bytes.set(data, COMMAND_SIZE);
    this.#position = 0;
    this.#end = COMMAND_SIZE;
    ports.registers[Port.caller] = slave.number;
    ports.registers[Port.isOperator] = Number(isOperator(slave));
    ports.registers[Port.slaveCount] = SLAVE_COUNT;
    ports.setWord(Port.length, data.length);
  }

  /** For the disk controller. */
  putSector(sector: Uint8Array): void {
    this.#bytes.set(sector, COMMAND_SIZE);
    this.#end = this.#bytes.length;
  }

  #select(slave: number): void {
    if (slave !== this.#latch.task.slave.number) {
      throw new JoemastFault(`chose the FIFO of slave ${slave}, which has not called`);
    }
    this.#position = 0;
  }

  /** Gives the place at which the bytes start. */
  #advance(count: number): number {
    const start = this.#position;
    if (start + count > this.#bytes.length) {
      throw new JoemastFault("ran past the end of a FIFO");
    }
    this.#position += count;
    return start;
  }

  #toMemory(): void {
    const memory = dmaBytes(this.#processor);
    memory.set(this.#bytes.subarray(this.#advance(memory.length), this.#position));
  }

  #fromMemory(): void {
    const memory = dmaBytes(this.#processor);
    this.#bytes.set(memory, this.#advance(memory.length));
    this.#end = Math.max(this.#end, this.#position);
  }

  #releaseHoldings(): void {
    const { master, slave } = this.#latch.askedFor(bootMe, "start a slave afresh");
    master.restart(slave);
    master.log.debug({ slave: slave.number }, "slave booted");
  }

  #askHost(): number {
    const { task } = this.#latch;
    const handler = handlerFor(task.command);
    if (!handler) {
      return FAILED;
    }
    task.hasChanged = task.mayChange;
    task.service ??= { outcome: handler.handle(task) };
    return task.service.outcome === REBOOT ? FAILED : 0;
  }
}
