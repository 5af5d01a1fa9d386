// The SystemMaster at work: its devices are plugged into the Z80's ports, and each command goes
// through JOEMAST. docs/master.md describes the machine.
import { CARRY, diskAccess, diskAccessFields } from "#protocol";
import { REBOOT, type Outcome } from "../commands/handler.ts";
import { handlerFor } from "../commands/index.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Processor } from "../processor/processor.ts";
import type { MasterState } from "../state.ts";
import { connectClock } from "./clock-ports.ts";
import { ConsolePort } from "./console-port.ts";
import { connectDevices } from "./device-ports.ts";
import { DiskController } from "./disk-controller.ts";
import { Fifo } from "./fifo.ts";
import { connectFormatter } from "./formatter-ports.ts";
import { Latch, type Task } from "./task.ts";

export class Joemast {
  readonly #processor: Processor;
  readonly #latch = new Latch();
  readonly #fifo: Fifo;
  readonly #console: ConsolePort;

  constructor(master: MasterState) {
    const { processor } = master;
    this.#processor = processor;
    this.#fifo = new Fifo(processor, this.#latch);
    this.#console = new ConsolePort(master, this.#latch);
    new DiskController(processor, this.#latch, this.#fifo);
    connectFormatter(processor.ports, this.#latch);
    connectClock(master, this.#latch);
    connectDevices(processor, this.#latch);
    processor.restart();
    this.#console.show();
  }

  /**
   * Answers as a command's handler does. If it throws, be it a `JoemastFault` or a device's error,
   * JOEMAST has been restarted without its changes, and the caller must undo the devices' own.
   */
  serve(task: Task): Outcome {
    const { frontPanel } = task.master;
    // Sector reads are spared the comparison of the tables, and anything they changed is dropped.
    const isSectorRead = task.command[0] === diskAccess.number && !task.mayChange;
    if (!isSectorRead) {
      this.#processor.tables.undo();
    }
    this.#latch.hold(task);
    this.#fifo.load(task);
    frontPanel.begin(task.slave, task.command);
    try {
      this.#processor.interrupt();
      const outcome = this.#collectAnswer(task);
      if (!isSectorRead) {
        this.#acceptTables(task);
      }
      frontPanel.end();
      this.#console.show(task.slave);
      return outcome;
    } catch (error) {
      frontPanel.end(error);
      this.#latch.hold(undefined);
      this.#processor.restart();
      this.#console.discard();
      throw error;
    }
  }

  #collectAnswer(task: Task): Outcome {
    if (!task.signal) {
      throw new JoemastFault("halted without answering");
    }
    if (task.signal === "reset") {
      return REBOOT;
    }
    if (task.service) {
      return task.service.outcome;
    }
    if (handlerFor(task.command)) {
      throw new JoemastFault("answered a command that is the host's");
    }
    const answer = this.#fifo.commandString;
    const isWrite = task.command[0] === diskAccess.number && task.mayChange;
    if (isWrite && !task.isWritten && !(diskAccessFields.flags.get(answer) & CARRY)) {
      throw new JoemastFault("answered a write that it had not made");
    }
    task.command.set(answer);
    return this.#fifo.data;
  }

  #acceptTables({ slave, mayChange }: Task): void {
    const { tables } = this.#processor;
    if (tables.isChanged) {
      if (!mayChange) {
        throw new JoemastFault("changed a table in a command that only reads");
      }
      tables.accept(slave);
    }
  }
}
