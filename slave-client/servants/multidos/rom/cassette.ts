// A cassette recorder in memory, so that the adventures that save to tape can be saved and restored.
// As its user would, it rewinds between recording and playing, and a new recording wipes the old.
import type { Task } from "../../../../disk-store/formats/task.ts";
import { bytesOf } from "../../../../protocol/index.ts";
import type { Executive } from "../../../executive/executive.ts";
import type { ResidentRoutine, Session } from "../session.ts";

/** A C-60 at 500 baud holds less. Further bytes run off the end of the tape. */
const MAX_TAPE_BYTES = 256 * 1024;
/** Stands on the tape for a leader and its sync byte. */
const LEADER = -1;
/** Leaders that follow each other sooner than this, in the program's own time, are one recording. */
const LONGEST_PAUSE_MS = 1000;

class Recorder {
  #tape: number[] = [];
  #place = 0;
  #lastWrite: { readonly tStates: number; readonly workDone: number } | undefined;

  startBlock({ machine }: Session): void {
    const last = this.#lastWrite;
    const pause = (machine.processor.tStates - (last?.tStates ?? 0)) / machine.tStatesPerMs;
    if (last?.workDone !== machine.workDone || pause > LONGEST_PAUSE_MS) {
      this.#tape = [];
    }
  }

  write({ machine }: Session, byte: number): void {
    if (this.#tape.length < MAX_TAPE_BYTES) {
      this.#tape.push(byte);
    }
    this.#place = 0;
    this.#lastWrite = { tStates: machine.processor.tStates, workDone: machine.workDone };
  }

  /** After the last block comes the first again. False if there is none. */
  findBlock(): boolean {
    const next = this.#tape.indexOf(LEADER, this.#place);
    this.#place = (next < 0 ? this.#tape.indexOf(LEADER) : next) + 1;
    this.#lastWrite = undefined;
    return this.#place > 0;
  }

  /** A leader, like blank tape, reads as zero. */
  read(): number {
    return Math.max(this.#tape[this.#place++] ?? 0, 0);
  }
}

/** By executive, so that the tape outlasts a reboot, which is how most games are left. */
const RECORDERS = new WeakMap<Executive, Recorder>();

function recorderOf({ executive }: Session): Recorder {
  const recorder = RECORDERS.get(executive) ?? new Recorder();
  RECORDERS.set(executive, recorder);
  return recorder;
}

function writeLeader(session: Session): void {
  recorderOf(session).startBlock(session);
  recorderOf(session).write(session, LEADER);
}

/** A real machine would listen for ever. */
function* findLeader(session: Session): Task<void> {
  const { machine, display, resident } = session;
  if (!recorderOf(session).findBlock()) {
    const message = "\rNothing has been saved on the tape.\rPress any key to reboot.\r";
    bytesOf(message).forEach((code) => display.driver.put(code));
    Object.assign(machine.registers, { iff1: 0, iff2: 0 });
    yield* machine.keyboard.read();
    machine.jump(resident.addressOf("reboot"));
  }
}

const nothing = (): void => undefined;

export const CASSETTE_ENTRIES: Readonly<Record<number, ResidentRoutine>> = {
  // The motor off, a drive chosen, and the blinking asterisk.
  0x01f8: nothing,
  0x0212: nothing,
  0x022c: nothing,
  0x0235: (session) => void (session.machine.registers.a = recorderOf(session).read()),
  0x0264: (session) => recorderOf(session).write(session, session.machine.registers.a),
  0x0284: writeLeader,
  0x0287: writeLeader,
  0x0293: findLeader,
};

/** The usual entry to `findLeader`. The Model III's next routine leaves room only for a JR. */
export const FIND_LEADER = { entry: 0x0296, routine: 0x0293 };
