// The SystemMaster's Z80 and its 64K. It is halted between commands, and so costs nothing while idle.
import { createCpu, type Cpu, type Registers } from "#slave-client/z80/index";
import type { Program } from "../../assembler.ts";
import type { Slave } from "../slave.ts";
import { JoemastFault } from "./fault.ts";
import { Ports } from "./ports.ts";
import { SharedTables } from "./shared-tables.ts";
import { releasedJoemast } from "./source.ts";

/** Four seconds at 4 MHz. The longest command, a search past 512 handles in use, needs most of it. */
export const T_STATE_BUDGET = 16_000_000;

/** What the FIFOs put on the bus, for interrupt mode 2. */
const FIFO_VECTOR = 0x20;
const PORT_BITS = 0xff;

type Arguments = Partial<Pick<Registers, "bc" | "de">>;

export class Processor {
  readonly program: Program;
  readonly ports = new Ports();
  readonly memory: Uint8Array;
  readonly tables: SharedTables;
  readonly #cpu: Cpu;

  constructor(program = releasedJoemast()) {
    this.program = program;
    this.#cpu = createCpu(
      {
        readPort: (port) => this.ports.read(port & PORT_BITS),
        writePort: (port, value) => this.ports.write(port & PORT_BITS, value),
        acknowledgeInterrupt: () => {
          this.#cpu.setInterruptLine(false);
          return FIFO_VECTOR;
        },
      },
      { translate: false },
    );
    // With no translator to tell of each store, DMA can write the bytes directly.
    this.memory = this.#cpu.memory.bytes;
    this.memory.set(program.bytes, program.origin);
    this.tables = new SharedTables(
      this.memory.subarray(this.addressOf("tables_start"), this.addressOf("tables_end")),
    );
  }

  get registers(): Readonly<Registers> {
    return this.#cpu.registers;
  }

  /** Since the master started. */
  get tStates(): number {
    return this.#cpu.tStates;
  }

  addressOf(symbol: string): number {
    const address = this.program.symbols[symbol];
    if (address === undefined) {
      throw new JoemastFault(`does not define ${symbol}`);
    }
    return address;
  }

  /** Loads JOEMAST afresh, with the tables as they were last accepted, and runs it until it waits. */
  restart(): void {
    this.memory.fill(0);
    this.memory.set(this.program.bytes, this.program.origin);
    this.tables.undo();
    this.#cpu.setInterruptLine(false);
    this.#cpu.reset();
    this.#runUntilIdle();
  }

  /** Throws `JoemastFault`, or whatever a device throws. After either, it needs a `restart`. */
  interrupt(): void {
    this.#cpu.setInterruptLine(true);
    this.#runUntilIdle();
  }

  /** Runs one of JOEMAST's routines for a slave, between commands. Gives its A and BC. */
  call(routine: string, slave: Slave, { bc = 0, de = 0 }: Arguments): { a: number; bc: number } {
    const { registers, memory } = this.#cpu;
    this.tables.undo();
    Object.assign(registers, { bc, de, sp: this.addressOf("stack_top") - 2 });
    memory.writeWord(registers.sp, this.addressOf("back_to_host"));
    memory.writeByte(this.addressOf("slave"), slave.number);
    registers.pc = this.addressOf(routine);
    try {
      this.#runUntilIdle();
      this.tables.accept(slave);
    } catch (error) {
      this.restart();
      throw error;
    }
    return { a: registers.e, bc: registers.bc };
  }

  #runUntilIdle(): void {
    this.ports.renewAllowance();
    const reason = this.#cpu.run(T_STATE_BUDGET);
    if (reason === "budget") {
      throw new JoemastFault(`was still running after ${T_STATE_BUDGET} T-states`);
    }
    if (reason !== "halt" || !this.registers.iff1) {
      throw new JoemastFault("halted for good");
    }
  }
}
