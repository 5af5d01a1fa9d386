// A cassette recorder, so that the adventures that save to tape can be saved and restored. As its
// user would, it rewinds between recording and playing, and a new recording wipes the old. When the
// motor stops, the tape is kept as a file, in the .cas format of other emulators.
import type { Disk } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import type { Executive } from "../../../executive/executive.ts";
import { stopAndReboot } from "../calls/stop.ts";
import { linesOfFailure } from "../dos/errors.ts";
import { fileDateOf } from "../dos/files.ts";
import type { ResidentRoutine, Session } from "../session.ts";

/** A C-60 at 500 baud holds less. Further bytes run off the end of the tape. */
const MAX_TAPE_BYTES = 256 * 1024;
const TAPE_FILE = "CASSETTE/CAS";
const SYNC_BYTE = 0xa5;
const LEADER = [...new Uint8Array(255), SYNC_BYTE];
/** A sync byte counts after this much of a leader. */
const SHORTEST_LEADER = 32;
/** Leaders that follow each other sooner than this, in the program's own time, are one recording. */
const LONGEST_PAUSE_MS = 1000;

class Recorder {
  tape: number[] = [];
  /** Whether the file lacks some of it. */
  isUnsaved = false;
  #place = 0;
  #lastWrite: { readonly tStates: number; readonly workDone: number } | undefined;

  startBlock({ machine }: Session): void {
    const last = this.#lastWrite;
    const pause = (machine.scheduler.tStates - (last?.tStates ?? 0)) / machine.tStatesPerMs;
    if (last?.workDone !== machine.judge.workDone || pause > LONGEST_PAUSE_MS) {
      this.tape = [];
    }
  }

  write({ machine }: Session, byte: number): void {
    if (this.tape.length < MAX_TAPE_BYTES) {
      this.tape.push(byte);
    }
    this.isUnsaved = true;
    this.#place = 0;
    this.noteWriting(machine);
  }

  noteWriting(machine: Machine): void {
    this.#lastWrite = { tStates: machine.scheduler.tStates, workDone: machine.judge.workDone };
  }

  /** After the last block comes the first again. False if there is none. */
  findBlock(): boolean {
    const start = this.#blockAfter(this.#place) ?? this.#blockAfter(0);
    this.#place = start ?? 0;
    this.#lastWrite = undefined;
    return start !== undefined;
  }

  /** Blank tape reads as zero. */
  read(): number {
    return this.tape[this.#place++] ?? 0;
  }

  carry(state: Carrier): void {
    state.fields(this, "isUnsaved");
    this.#place = state.value("place", this.#place);
    this.#lastWrite = state.value("lastWrite", this.#lastWrite);
    this.tape = [...state.value("tape", Uint8Array.from(this.tape))];
  }

  #blockAfter(start: number): number | undefined {
    let zeros = 0;
    for (let place = start; place < this.tape.length; place++) {
      if (this.tape[place] === SYNC_BYTE && zeros >= SHORTEST_LEADER) {
        return place + 1;
      }
      zeros = this.tape[place] === 0 ? zeros + 1 : 0;
    }
    return undefined;
  }
}

/** By executive, so that the tape outlasts a reboot, which is how most games are left. */
const RECORDERS = new WeakMap<Executive, Recorder>();

export function recorderOf({ executive }: Session): Recorder {
  const recorder = RECORDERS.get(executive) ?? new Recorder();
  RECORDERS.set(executive, recorder);
  return recorder;
}

function writeLeader(session: Session): void {
  recorderOf(session).startBlock(session);
  LEADER.forEach((byte) => recorderOf(session).write(session, byte));
}

/** The program may have loaded over the DOS, so this leaves the Z80's memory alone. */
function* useTapeFile(session: Session, use: (disk: Disk) => Task<void>): Task<void> {
  try {
    yield* use(yield* session.drives.firstWritableSegment());
  } catch (error) {
    session.machine.screen.interject(`\r\n${TAPE_FILE}: ${linesOfFailure(error).join(" ")}\r\n`);
  }
}

function* stopMotor(session: Session): Task<void> {
  const recorder = recorderOf(session);
  if (recorder.isUnsaved) {
    recorder.isUnsaved = false;
    const date = fileDateOf(yield* session.executive.calendar.read());
    yield* useTapeFile(session, function* (disk) {
      yield* disk.writeFile(TAPE_FILE, Uint8Array.from(recorder.tape), { date });
    });
    // Our own disk work is no sign that the program has ended its recording.
    recorder.noteWriting(session.machine);
  }
}

function* insertTape(session: Session): Task<void> {
  yield* useTapeFile(session, function* (disk) {
    const entry = (yield* disk.directory()).find(TAPE_FILE);
    const tape = entry ? yield* disk.openEntry(entry).read() : new Uint8Array();
    recorderOf(session).tape = [...tape.subarray(0, MAX_TAPE_BYTES)];
  });
}

/** A real machine would listen for ever. */
function* findLeader(session: Session): Task<void> {
  if (recorderOf(session).tape.length === 0) {
    yield* insertTape(session);
  }
  if (!recorderOf(session).findBlock()) {
    yield* stopAndReboot(session, "Nothing has been saved on the tape.");
  }
}

const nothing = (): void => undefined;

export const CASSETTE_ENTRIES: Readonly<Record<number, ResidentRoutine>> = {
  0x01f8: stopMotor,
  // A drive chosen, and the blinking asterisk.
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
