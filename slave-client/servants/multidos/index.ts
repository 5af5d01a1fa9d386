// MULTIDOS and ESOTERIC: our own re-creations of the TRS-80 systems, on a TRS-80 with no ROM.
//
//   entry-points.ts   every documented address, a column for each model
//   machine/          video, keyboard, clock and ports        rom/         the Level II routines
//   dos/              entry points, devices and files         commands/    the library commands
//   command-level/    the prompt, and starting programs       debug/       DEBUG
//   utilities/        the built-in /CMD programs              superbasic/  BASIC and BBASIC
//
// A resident routine whose name is a label of the entry point table is planted at that label.
import type { Task } from "../../../disk-store/formats/task.ts";
import type { Routine } from "../../board/processor.ts";
import type { Executive, FirmwareModule } from "../../executive/executive.ts";
import { readBootRequest, startSession, takeOverBoard } from "./boot.ts";
import { execute, runFirmwareCommand } from "./command-level/interpreter.ts";
import { runPrompt } from "./command-level/prompt.ts";
import { SYSTEM_CALLS } from "./command-level/system-calls.ts";
import { DEBUG_CALLS } from "./debug/index.ts";
import { ARITHMETIC_CALLS } from "./dos/arithmetic-calls.ts";
import { catalogue } from "./dos/catalogue-call.ts";
import { DEVICE_CALLS } from "./dos/device-calls.ts";
import { FILE_CALLS } from "./dos/file-calls.ts";
import { SECTOR_CALLS } from "./dos/sector-calls.ts";
import { USUAL_MODEL, type Model, type ModelName } from "./machine/models.ts";
import { RESIDENT_PREFIX } from "./machine/resident.ts";
import { ROM_ROUTINES } from "./rom.ts";
import { Session, type Command, type ResidentRoutine } from "./session.ts";
import { USR_ROUTINES } from "./superbasic/index.ts";
import { BUILT_IN_PROGRAMS } from "./utilities/index.ts";

const RESIDENT_ROUTINES: Readonly<Record<string, ResidentRoutine>> = {
  ...SYSTEM_CALLS,
  ...DEVICE_CALLS,
  ...FILE_CALLS,
  ...SECTOR_CALLS,
  CAT: catalogue,
  ...ARITHMETIC_CALLS,
  ...DEBUG_CALLS,
  ...ROM_ROUTINES,
  ...USR_ROUTINES,
};

class Servant {
  readonly #executive: Executive;
  readonly #resident: Readonly<Record<string, ResidentRoutine>> = {
    ...RESIDENT_ROUTINES,
    reboot: ({ nextModel }) => this.#start(nextModel, "", { isRebooting: true }),
    resume: () => this.#takeNextWork(),
  };
  #session: Session | undefined;
  #nextWork: (() => Task<void>) | undefined;

  constructor(executive: Executive) {
    this.#executive = executive;
  }

  routines(): Record<string, Routine> {
    const resident = Object.entries(this.#resident).map(([name, routine]) => [
      RESIDENT_PREFIX + name,
      this.#inSession(routine),
    ]);
    const programs = [...BUILT_IN_PROGRAMS].map(([name, program]) => [
      `multidos.${name.toLowerCase()}`,
      this.#inSession((session) => this.#startProgram(session, name, program)),
    ]);
    return {
      ...(Object.fromEntries([...resident, ...programs]) as Record<string, Routine>),
      "multidos.boot": () => this.#boot(USUAL_MODEL),
      "multidos.esoteric": () => this.#boot("esoteric"),
    };
  }

  #inSession(routine: ResidentRoutine): Routine {
    const run = (): Task<void> | void =>
      this.#session ? routine(this.#session) : this.#executive.stop("THIS PROGRAM NEEDS MULTIDOS.");
    return function* () {
      yield* run() ?? [];
    };
  }

  *#boot(usual: ModelName): Task<void> {
    const { model, command } = readBootRequest(this.#executive, usual);
    takeOverBoard(this.#executive);
    yield* this.#start(model, command);
  }

  *#start(model: Model, command: string, { isRebooting = false } = {}): Task<void> {
    // Text that has yet to reach a host with no screen would go with the old display.
    this.#session?.display.tend(false);
    const residentNames = Object.keys(this.#resident);
    const programNames = [...BUILT_IN_PROGRAMS.keys()];
    const session = new Session(this.#executive, model, { residentNames, programNames, execute });
    this.#session = session;
    session.commandLevel.isRebooting = isRebooting;
    yield* startSession(session, command);
    this.#goOnResident(session, () => runPrompt(session));
  }

  #startProgram(session: Session, name: string, program: Command): void {
    const { hl } = session.machine.registers;
    // The blank tells the arguments of "BASIC ,61440" from the next command of "BASIC,DIR".
    const start = session.memory.readByte(hl - 1) === " ".charCodeAt(0) ? hl - 1 : hl;
    this.#goOnResident(session, () => runFirmwareCommand(session, name, program, start));
  }

  /** A routine's trap must stay in memory while it calls Z80 code, and only a resident one does. */
  #goOnResident(session: Session, work: () => Task<void>): void {
    this.#nextWork = work;
    session.machine.jump(session.resident.addressOf("resume"));
  }

  #takeNextWork(): Task<void> | undefined {
    const work = this.#nextWork;
    this.#nextWork = undefined;
    return work?.();
  }
}

export const multidos: FirmwareModule = (executive) => new Servant(executive).routines();
