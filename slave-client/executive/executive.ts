// The slave executive, as the servants see it. One lasts from a boot to the next reset.
import { forceBoot, identifyUser, type ValuesOf } from "#protocol";
import { waitUntil, type Task } from "#task";
import type { Carried, Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import type { Routine } from "../board/scheduler.ts";
import type { CrtName } from "../crt/index.ts";
import { Calendar } from "./calendar.ts";
import type { CommandEvent } from "./command-events.ts";
import { Devices } from "./devices.ts";
import { LogicalDrives } from "./logical-drives.ts";
import { Sharing } from "./sharing.ts";

export type User = ValuesOf<typeof identifyUser>;

/** By trap name. The names are stored in users' files, so a released one stays for good. */
export type Routines = Readonly<Record<string, Routine>>;

/** A servant, or any other set of routines. It is called at every reset, and must do little. */
export type FirmwareModule = (executive: Executive) => Routines;

/** The operating system that is running, as the terminal shows it. */
export interface Servant {
  readonly name: string;
  /** For the debugger's trace: the name of a numbered call, in camel case. */
  nameCall?(call: number): string | undefined;
  /** Where the user is: where a dropped file should go. */
  currentDrive(): { readonly logicalDrive: number; readonly label: string; readonly user?: number };
}

export class Executive {
  readonly machine: Machine;
  readonly drives: LogicalDrives;
  readonly sharing: Sharing;
  readonly devices: Devices;
  readonly calendar: Calendar;
  /** Switches the terminal's emulation, from this point of the output on. */
  readonly selectCrt: (name: CrtName) => void;
  readonly report: (event: CommandEvent) => void;
  /** Each module adds what it remembers between its routines, for checkpoints. */
  readonly carried: Record<string, Carried> = {};
  /** The routines that go on from a checkpoint. See `Scheduler.offerRest`. */
  readonly sequels = new Map<string, Routine>();
  /** Who is at this slave. Undefined until the boot has asked. */
  user: User | undefined;
  /** Set by each servant as it starts. */
  servant: Servant | undefined;
  /** Whether a servant is reading a command at its own prompt, so that a reset would lose nothing. */
  isAtPrompt = false;

  constructor(
    machine: Machine,
    selectCrt: (name: CrtName) => void,
    report: (event: CommandEvent) => void = () => undefined,
  ) {
    this.machine = machine;
    this.drives = new LogicalDrives(machine);
    this.sharing = new Sharing(machine);
    this.devices = new Devices(machine);
    this.calendar = new Calendar(machine.link);
    this.selectCrt = selectCrt;
    this.report = report;
  }

  *readAtPrompt<Command>(reading: Task<Command>): Task<Command> {
    this.isAtPrompt = true;
    try {
      return yield* reading;
    } finally {
      this.isAtPrompt = false;
    }
  }

  /** Who is at a slave; 0 means this one. */
  *identify(slave: number): Task<User> {
    const answer = yield* this.machine.link.exchange(identifyUser.create({ slave }));
    return identifyUser.read(answer.command);
  }

  /** Command 10. The master resets the board, so this never returns. */
  *reboot(): Task<void> {
    this.devices.finishPrinting();
    this.machine.link.submit({ command: forceBoot.create() });
    yield* waitUntil(() => false);
  }

  /** For a fault that leaves nothing to go on with. */
  *stop(message: string): Task<void> {
    this.machine.screen.print(`\r\n${message}\r\nPRESS ANY KEY TO REBOOT\r\n`);
    yield* this.machine.keyboard.read();
    yield* this.reboot();
  }

  carry(state: Carrier): void {
    state.fields(this, "user");
    state.parts({ drives: this.drives, devices: this.devices, calendar: this.calendar });
    state.parts({ sharing: this.sharing, ...this.carried });
  }

  /** For a servant's own `carry`: makes it the running one again, if it was. */
  carryServant(state: Carrier, servant: Servant): void {
    if (state.value("isRunning", this.servant?.name === servant.name) && state.isRestoring) {
      this.servant = servant;
    }
  }
}
