// MULTIDOS and ESOTERIC: our own re-creations of the TRS-80 systems, on a TRS-80 with no ROM.
//
//   dos/            devices, drives and files           commands/   the library commands
//   calls/          the entry points                    utilities/  the built-in /CMD programs
//   command-level/  the prompt, and starting programs   debug/      DEBUG
//   rom/            the Level II routines, which lean on the DOS's drivers
//
// A resident routine whose name is a label of the entry point table is planted at that label.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Routine } from "../../board/scheduler.ts";
import type { Executive, FirmwareModule } from "../../executive/executive.ts";
import {
  MODELS,
  RESIDENT_PREFIX,
  USUAL_MODEL,
  type Model,
  type ModelName,
} from "../trs80/index.ts";
import { readBootRequest, startSession, takeOverBoard } from "./boot.ts";
import { ARITHMETIC_CALLS } from "./calls/arithmetic-calls.ts";
import { catalogue } from "./calls/catalogue-call.ts";
import { DEVICE_CALLS } from "./calls/device-calls.ts";
import { FILE_CALLS } from "./calls/file-calls.ts";
import { SECTOR_CALLS } from "./calls/sector-calls.ts";
import { carrySession } from "./checkpoint.ts";
import { execute, runFirmwareCommand } from "./command-level/interpreter.ts";
import { PROMPT_SEQUELS, runPrompt } from "./command-level/prompt.ts";
import { SYSTEM_CALLS } from "./command-level/system-calls.ts";
import { DEBUG_CALLS } from "./debug/index.ts";
import { ROM_ROUTINES } from "./rom/entries.ts";
import { Session, type Command, type Language, type ResidentRoutine } from "./session.ts";
import { builtInPrograms } from "./utilities/index.ts";

const RESIDENT_ROUTINES: Readonly<Record<string, ResidentRoutine>> = {
  ...SYSTEM_CALLS,
  ...DEVICE_CALLS,
  ...FILE_CALLS,
  ...SECTOR_CALLS,
  CAT: catalogue,
  ...ARITHMETIC_CALLS,
  ...DEBUG_CALLS,
  ...ROM_ROUTINES,
};

class Servant {
  readonly #executive: Executive;
  readonly #language: Language;
  readonly #programs: ReadonlyMap<string, Command>;
  readonly #resident: Readonly<Record<string, ResidentRoutine>>;
  #session: Session | undefined;
  #nextWork: (() => Task<void>) | undefined;

  constructor(executive: Executive, language: Language) {
    this.#executive = executive;
    this.#language = language;
    this.#programs = builtInPrograms(language);
    this.#resident = {
      ...RESIDENT_ROUTINES,
      ...language.residentRoutines,
      reboot: (session) => this.#reboot(session),
      resume: () => this.#takeNextWork(),
    };
    for (const [name, sequel] of Object.entries({ ...PROMPT_SEQUELS, ...language.sequels })) {
      executive.sequels.set(name, this.#inSession(sequel));
    }
  }

  routines(): Record<string, Routine> {
    const resident = Object.entries(this.#resident).map(([name, routine]) => [
      RESIDENT_PREFIX + name,
      this.#inSession(routine),
    ]);
    const programs = [...this.#programs].map(([name, program]) => [
      `multidos.${name.toLowerCase()}`,
      this.#inSession((session) => this.#startProgram(session, name, program)),
    ]);
    return {
      ...(Object.fromEntries([...resident, ...programs]) as Record<string, Routine>),
      "multidos.boot": () => this.#boot(USUAL_MODEL),
      "multidos.esoteric": () => this.#boot("esoteric"),
    };
  }

  carry(state: Carrier): void {
    state.require(this.#nextWork === undefined, "A program is about to start.");
    this.#session = state.object("session", this.#session, (own, existing) => {
      const model = MODELS[own.given("model", existing?.model.name)];
      const session = existing ?? this.#makeSession(model);
      carrySession(session, own);
      return session;
    });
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

  *#reboot({ drives, nextModel }: Session): Task<void> {
    yield* drives.releaseFiles();
    yield* this.#start(nextModel, "", { isRebooting: true });
  }

  *#start(model: Model, command: string, { isRebooting = false } = {}): Task<void> {
    // Text that has yet to reach a host with no screen would go with the old display.
    this.#session?.display.tend(false);
    const session = this.#makeSession(model);
    this.#session = session;
    session.commandLevel.isRebooting = isRebooting;
    yield* startSession(session, command);
    this.#goOnResident(session, () => runPrompt(session));
  }

  #makeSession(model: Model): Session {
    return new Session(this.#executive, model, {
      residentNames: Object.keys(this.#resident),
      programNames: [...this.#programs.keys()],
      language: this.#language,
      execute,
    });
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

export function multidosWith(language: Language): FirmwareModule {
  return (executive) => {
    const servant = new Servant(executive, language);
    executive.carried.multidos = servant;
    return servant.routines();
  };
}

// What a language builds on.
export { showingErrors } from "./command-level/interpreter.ts";
export type { Line, LineOptions } from "./dos/console.ts";
export type { Files } from "./dos/files.ts";
export { setFlag } from "./dos/flags.ts";
export type { OpenFile } from "./dos/open-file.ts";
export { returnInA } from "./dos/registers.ts";
export { pop } from "./rom/entries.ts";
export type { Command, Language, ResidentRoutine, Session } from "./session.ts";
