// Bytes on their way to one printer. Only a job's first waits for the master's answer; the rest go
// in blocks, many at a time, and a refusal shows at a later byte.
import { EscapeTracker } from "#disk-store/formats/printer-escapes";
import { BLOCK_SIZE, blockOutput, IoCode, JOB_STOPPED } from "#protocol";
import { waitUntil, type Task } from "#task";
import { T_STATES_PER_MS } from "../board/board-clock.ts";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import { MAX_BACKLOG, type Exchange } from "../board/master-link.ts";

/** Half of the link's window, which leaves the rest for the disk. */
const MAX_BLOCKS_IN_FLIGHT = 32;
/** While a job is stopped, its bytes are refused here, and the master is asked only this often. */
const STOPPED_RETRY_T_STATES = 1000 * T_STATES_PER_MS;

export class PrintStream {
  readonly #machine: Machine;
  readonly #device: () => number;
  /** Oldest first. */
  readonly #inFlight: Exchange[] = [];
  #unsent: number[] = [];
  #escapes = new EscapeTracker();
  #isFlowing = false;
  #stoppedUntil = -Infinity;
  #hasWarned = false;

  /** A local printer's number follows the slave's, which changes with a new seat. */
  constructor(machine: Machine, device: () => number) {
    this.#machine = machine;
    this.#device = device;
  }

  /** Whether the master has taken this job's first byte, and refused none since. */
  get isFlowing(): boolean {
    return this.#isFlowing;
  }

  get hasRoom(): boolean {
    this.#readAnswers();
    return this.#inFlight.length < MAX_BLOCKS_IN_FLIGHT;
  }

  /** Whether the printer would take the byte as part of an escape sequence. */
  takesAsData(byte: number): boolean {
    return this.#escapes.wouldTake(byte);
  }

  /** Gives Command 14's code, or `JOB_STOPPED`. */
  *write(byte: number): Task<number> {
    const { link, clock } = this.#machine;
    if (!this.hasRoom) {
      yield* waitUntil(() => this.hasRoom);
    }
    this.#machine.noteProgress();
    if (this.#isFlowing) {
      this.add(byte);
      return IoCode.ok;
    }
    if (clock.time < this.#stoppedUntil) {
      return JOB_STOPPED;
    }
    this.#flush();
    const answer = yield* link.answerTo(this.#submit([byte]));
    const { code } = blockOutput.read(answer.command);
    this.#readAnswers();
    this.#heed(code);
    if (code === IoCode.ok) {
      this.#escapes.add(byte);
    }
    return code;
  }

  /** Waits for nothing. As on a real port, overrunning it loses bytes. */
  add(byte: number): void {
    if (this.#unsent.length < BLOCK_SIZE) {
      this.#unsent.push(byte);
      this.#escapes.add(byte);
    }
    if (this.#unsent.length === BLOCK_SIZE && this.#machine.link.outstanding < MAX_BACKLOG / 2) {
      this.#flush();
    }
  }

  /** Sends a part-filled block, unless an answer is due: then it can fill up until that comes. */
  trickle(): void {
    this.#readAnswers();
    if (this.#inFlight.length === 0) {
      this.#flush();
    }
  }

  /** Sends what is left. The next byte asks the master afresh. */
  finish(): void {
    this.#flush();
    this.#escapes = new EscapeTracker();
    this.#isFlowing = false;
    this.#stoppedUntil = -Infinity;
    this.#hasWarned = false;
  }

  carry(state: Carrier): void {
    state.contents("inFlight", this.#inFlight);
    this.#unsent = state.value("unsent", this.#unsent);
    this.#isFlowing = state.value("isFlowing", this.#isFlowing);
    this.#stoppedUntil = state.value("stoppedUntil", this.#stoppedUntil);
    this.#hasWarned = state.value("hasWarned", this.#hasWarned);
    state.fields(this.#escapes, "undecided", "remaining");
  }

  #flush(): void {
    if (this.#unsent.length > 0) {
      this.#inFlight.push(this.#submit(this.#unsent));
      this.#unsent = [];
    }
  }

  #submit(bytes: readonly number[]): Exchange {
    const command = blockOutput.create({ device: this.#device() });
    return this.#machine.link.submit({ command, data: Uint8Array.from(bytes) });
  }

  #heed(code: number): void {
    this.#isFlowing = code === IoCode.ok;
    if (code === JOB_STOPPED) {
      this.#stoppedUntil = this.#machine.clock.time + STOPPED_RETRY_T_STATES;
    }
  }

  #readAnswers(): void {
    for (let answer = this.#inFlight[0]?.answer; answer; answer = this.#inFlight[0]?.answer) {
      this.#inFlight.shift();
      const { code } = blockOutput.read(answer.command);
      if (code !== IoCode.ok) {
        this.#isFlowing = false;
        this.#warnOfLoss(code);
      }
    }
  }

  /** The program was told that these bytes were printed. Of a stopped job the master itself tells. */
  #warnOfLoss(code: number): void {
    if (code !== JOB_STOPPED && !this.#hasWarned) {
      this.#hasWarned = true;
      this.#machine.screen.interject(`\r\nI/O ERROR ${code}: PART OF THE PRINTOUT IS LOST\r\n`);
    }
  }
}
