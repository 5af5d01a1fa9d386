// The FIFO of the slave whose command is in hand: the command string, then up to a sector of data.
// JOEMAST reads it, writes its answer over it, and signals to the slave.
import { bootMe, COMMAND_SIZE, NO_DATA, SECTOR_SIZE, SLAVE_COUNT } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import { REBOOT } from "../commands/handler.ts";
import { handlerFor } from "../commands/index.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Processor } from "../processor/processor.ts";
import { dmaBytes, DmaPort, dmaStart } from "./dma.ts";
import type { Latch, Task } from "./task.ts";

const Port = {
  caller: 0x00,
  select: 0x01,
  length: 0x04,
  isOperator: 0x06,
  slaveCount: 0x07,
  order: 0x08,
} as const;

const FAILED = 1;

export class Fifo {
  readonly #processor: Processor;
  readonly #latch: Latch;
  /** As the slave sent it, until JOEMAST writes its answer there. */
  readonly commandString = new Uint8Array(COMMAND_SIZE);
  /** The answer's data, which is only lent. */
  data = NO_DATA;
  readonly #sector = new Uint8Array(SECTOR_SIZE);

  constructor(processor: Processor, latch: Latch) {
    this.#processor = processor;
    this.#latch = latch;
    const { ports } = processor;
    ports.onOutput(Port.select, (slave) => this.#select(slave));
    ports.onOrder(DmaPort.order, [
      () => this.#commandToMemory(),
      () => this.#memoryToCommand(),
      () => this.#dataToMemory(),
      () => this.#memoryToData(),
    ]);
    ports.onOrder(Port.order, [
      () => void (latch.task.signal = "attention"),
      () => void (latch.task.signal = "reset"),
      () => this.#releaseHoldings(),
      () => this.#askHost(),
    ]);
  }

  load({ slave, command, data }: Task): void {
    const { ports } = this.#processor;
    this.commandString.set(command);
    this.data = NO_DATA;
    ports.registers[Port.caller] = slave.number;
    ports.registers[Port.isOperator] = Number(isOperator(slave));
    ports.registers[Port.slaveCount] = SLAVE_COUNT;
    ports.setWord(Port.length, data.length);
  }

  /** For the disk controller. */
  putSector(sector: Uint8Array): void {
    this.#sector.set(sector);
    this.data = this.#sector;
  }

  #select(slave: number): void {
    if (slave !== this.#latch.task.slave.number) {
      throw new JoemastFault(`chose the FIFO of slave ${slave}, which has not called`);
    }
  }

  #commandToMemory(): void {
    this.#processor.memory.set(this.commandString, dmaStart(this.#processor, COMMAND_SIZE));
  }

  /** A loop, because making a view of these few bytes would cost every command more. */
  #memoryToCommand(): void {
    const start = dmaStart(this.#processor, COMMAND_SIZE);
    for (let index = 0; index < COMMAND_SIZE; index++) {
      this.commandString[index] = this.#processor.memory[start + index] ?? 0;
    }
  }

  #dataToMemory(): void {
    const memory = dmaBytes(this.#processor);
    memory.set(this.#latch.task.data.subarray(0, memory.length));
  }

  #memoryToData(): void {
    const memory = dmaBytes(this.#processor);
    if (memory.length > SECTOR_SIZE) {
      throw new JoemastFault("ran past the end of a FIFO");
    }
    this.data = memory.slice();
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
