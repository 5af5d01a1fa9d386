import type { Outcome, Request } from "../commands/handler.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";

/** The command in hand, as the hardware knows it. Nothing that the Z80 does can alter who asked what. */
export class Task implements Request {
  readonly master: MasterState;
  readonly slave: Slave;
  readonly command: Uint8Array;
  readonly data: Uint8Array;
  /** False for a command that runs with no commit. */
  readonly mayChange: boolean;
  /** Whether a device may have changed something that only a rollback can undo. */
  hasChanged = false;
  /** Whether the disk controller has made the change that Command 1 asks for. */
  isWritten = false;
  /** What JOEMAST has told the slave. */
  signal: "attention" | "reset" | undefined;
  /** If the host has carried the command out, its answer. */
  service: { readonly outcome: Outcome } | undefined;

  constructor({ master, slave, command, data }: Request, mayChange: boolean) {
    this.master = master;
    this.slave = slave;
    this.command = command;
    this.data = data;
    this.mayChange = mayChange;
  }
}

/** Shared by all the devices. */
export class Latch {
  #task: Task | undefined;

  get task(): Task {
    if (!this.#task) {
      throw new JoemastFault("used a slave's hardware with no command in hand");
    }
    return this.#task;
  }

  hold(task: Task | undefined): void {
    this.#task = task;
  }

  /** The task, for a device that is about to change something. */
  changing(): Task {
    if (!this.task.mayChange) {
      throw new JoemastFault("made a change in a command that only reads");
    }
    this.task.hasChanged = true;
    return this.task;
  }

  /** Likewise, for what only that command may do. */
  askedFor(command: { readonly number: number }, deed: string): Task {
    if (this.task.command[0] !== command.number) {
      throw new JoemastFault(`tried to ${deed} unasked`);
    }
    return this.changing();
  }
}
