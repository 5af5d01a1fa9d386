// The real-time clock: its interrupt, the date and time in RAM, and the task slots.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { T_STATES_PER_MS } from "../../board/board-clock.ts";
import type { Carrier } from "../../board/carrier.ts";
import {
  dateOf,
  momentOf,
  YEARS_PER_CENTURY,
  yearOfTwoDigits,
  type Moment,
} from "../../executive/calendar.ts";
import type { Computer } from "./computer.ts";
import type { VideoRam } from "./video-ram.ts";

const MS_PER_SECOND = 1000;
const SECOND = MS_PER_SECOND * T_STATES_PER_MS;
/** The order of the bytes at TIME. */
const FIELDS = ["second", "minute", "hour", "year", "day", "month"] as const;
/** The time shows this far from the top line's end. */
const DISPLAY_MARGIN = 11;

function twoDigits(value: number): string {
  return String(value % YEARS_PER_CENTURY).padStart(2, "0");
}

export class Clock {
  isShown = false;
  /** By slot: the address of a Z80 routine. */
  readonly tasks = new Map<number, number>();
  readonly #computer: Computer;
  readonly #video: VideoRam;
  /** The board time at which RAM's second began. */
  #secondStart: number;

  constructor(computer: Computer, video: VideoRam) {
    this.#computer = computer;
    this.#video = video;
    this.#secondStart = computer.machine.clock.time;
  }

  /** Whether a tick would do anything that someone at a prompt could notice. */
  get hasWork(): boolean {
    return this.isShown || this.tasks.size > 0;
  }

  read(): Moment {
    this.#keepTime();
    return this.#stored();
  }

  set(changes: Partial<Moment>): void {
    this.#store({ ...this.read(), ...changes });
  }

  /** hh:mm:ss */
  get time(): string {
    const { hour, minute, second } = this.read();
    return [hour, minute, second].map(twoDigits).join(":");
  }

  /** mm/dd/yy */
  get date(): string {
    const { month, day, year } = this.read();
    return [month, day, year].map(twoDigits).join("/");
  }

  /** One interrupt's work. The caller keeps the registers. */
  *tick(): Task<void> {
    const { machine, memory, at, model } = this.#computer;
    const count = memory.readByte(at.TIC);
    // The Model III's runs down from 30 to 1, over and over.
    memory.writeByte(at.TIC, model.name === "3" ? count - 1 || model.ticksPerSecond : count + 1);
    this.#keepTime();
    if (this.isShown) {
      const start = this.#video.columns - DISPLAY_MARGIN;
      bytesOf(this.time).forEach((code, index) => this.#video.write(start + index, code));
    }
    for (const [, address] of [...this.tasks].sort(([first], [second]) => first - second)) {
      machine.registers.hl = address;
      yield* machine.call(address);
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "isShown");
    state.contents("tasks", this.tasks);
    this.#secondStart = state.value("secondStart", this.#secondStart);
  }

  /** Counts whole seconds on from what RAM holds, so that a poked time stands and no tick is lost. */
  #keepTime(): void {
    const seconds = Math.floor((this.#computer.machine.clock.time - this.#secondStart) / SECOND);
    if (seconds > 0) {
      this.#secondStart += seconds * SECOND;
      const moment = this.#stored();
      this.#store(momentOf(dateOf({ ...moment, second: moment.second + seconds })));
    }
  }

  #stored(): Moment {
    const { memory, at } = this.#computer;
    const entries = FIELDS.map((field, index) => [field, memory.readByte(at.TIME + index)]);
    const moment = Object.fromEntries(entries) as Moment;
    return { ...moment, year: yearOfTwoDigits(moment.year) };
  }

  #store(moment: Moment): void {
    const { memory, at, model } = this.#computer;
    const stored = { ...moment, year: moment.year % YEARS_PER_CENTURY };
    const bytes = FIELDS.map((field) => stored[field]);
    memory.write(at.TIME, bytes);
    if (at.TIMECOPY !== undefined) {
      memory.write(at.TIMECOPY, model.name === "1" ? bytes.slice(1) : bytes);
    }
  }
}
