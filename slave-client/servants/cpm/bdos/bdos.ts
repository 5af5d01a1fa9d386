// The BDOS's entry: a call's number is in C and its argument in DE.
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { Flag, type Registers } from "../../../z80/index.ts";
import { BdosError } from "../files/errors.ts";
import { FAILED } from "../files/user-area.ts";
import { Call, type Handler, type Handlers } from "./calls.ts";
import type { DiskSystem } from "./disk-system.ts";
import type { Faults } from "./faults.ts";

/**
 * Programs written on emulators select a drive that is not there, and then another. So the error
 * for a missing drive waits for the first call that is not one of these.
 */
const SELECTING_CALLS: readonly number[] = [Call.selectDisk, Call.currentDisk, Call.resetDisks];

/** CP/M 2.2 leaves these whatever the answer is, and some programs have come to test them. */
const FLAGS_ON_RETURN = Flag.zero | Flag.parity;

/** What goes in HL, or else the registers that the call returns. */
export type Answer = number | Partial<Registers>;

/** Takes every call, with the caller's registers, in place of `Bdos.perform`. */
export type Intercept = () => Task<Answer>;

export class Bdos {
  /** SP as the latest call found it. */
  callerStack = 0;

  readonly #machine: Machine;
  readonly #disks: DiskSystem;
  readonly #faults: Faults;
  readonly #handlers = new Map<number, Handler | undefined>();

  constructor(machine: Machine, disks: DiskSystem, faults: Faults, handlers: Handlers) {
    this.#machine = machine;
    this.#disks = disks;
    this.#faults = faults;
    for (const [name, number] of Object.entries(Call)) {
      this.#handlers.set(number, handlers[name as keyof Handlers]);
    }
  }

  /** The answer is in HL, and again in A and B. A call that CP/M 2.2 lacks answers 0. */
  *enter(intercept?: Intercept): Task<void> {
    const { registers } = this.#machine;
    const { c, de, sp } = registers;
    this.callerStack = sp;
    // Programs leave the BDOS no room on their stacks. One that it has called is on its own already.
    const { map } = this.#disks.bios;
    if (sp <= map.bdos || sp > map.bios) {
      registers.sp = map.bdosStack;
    }
    const answer = yield* this.#reportingFaults(() => intercept?.() ?? this.perform(c, de));
    const returned = typeof answer === "number" ? { hl: answer } : answer;
    registers.sp = sp;
    registers.hl = returned.hl ?? 0;
    registers.a = registers.l;
    registers.b = registers.h;
    registers.f = FLAGS_ON_RETURN;
    registers.c = c;
    registers.de = de;
    Object.assign(registers, returned);
  }

  *perform(call: number, argument: number): Task<number> {
    if (!SELECTING_CALLS.includes(call) && this.#disks.takeMissingDrive()) {
      throw new BdosError("Select");
    }
    const handler = this.#handlers.get(call);
    return handler ? ((yield* handler(argument)) ?? 0) : 0;
  }

  *#reportingFaults(work: () => Task<Answer>): Task<Answer> {
    const { registers } = this.#machine;
    const { bc, de, hl } = registers;
    for (;;) {
      try {
        return yield* work();
      } catch (error) {
        if (!(yield* this.#faults.raise(error))) {
          return FAILED;
        }
        Object.assign(registers, { bc, de, hl });
      }
    }
  }
}
