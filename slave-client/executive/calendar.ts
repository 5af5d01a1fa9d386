// The board's date and time, which follow the master's. Only an operator may set the master's
// clock, so anyone else's setting is kept as a difference from it, until the next reset.
import { CLOCK_BASE_YEAR, timeOfDay, type ValuesOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../board/carrier.ts";
import type { MasterLink } from "../board/master-link.ts";

/** As Command 12 has it: the year counts from 1900. */
export type Moment = Omit<ValuesOf<typeof timeOfDay>, "set">;

export const YEARS_PER_CENTURY = 100;
/** CP/M's days count from 1978, so two digits below this are of the next century. */
const FIRST_YEAR = 78;

export function yearOfTwoDigits(digits: number): number {
  return digits < FIRST_YEAR ? digits + YEARS_PER_CENTURY : digits;
}

export function toBcd(value: number): number {
  return parseInt(String(value % YEARS_PER_CENTURY), 16);
}

/** NaN if a digit is not decimal. */
export function fromBcd(byte: number): number {
  const digits = byte.toString(16);
  return /^\d+$/.test(digits) ? Number(digits) : NaN;
}

/** The master's time zone is unknown here, so UTC serves for the arithmetic. */
export function dateOf({ year, month, day, hour, minute, second }: Moment): Date {
  return new Date(Date.UTC(CLOCK_BASE_YEAR + year, month - 1, day, hour, minute, second));
}

export function momentOf(date: Date): Moment {
  return {
    year: date.getUTCFullYear() - CLOCK_BASE_YEAR,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
  };
}

/** Sunday is 0. */
export function weekdayOf(moment: Moment): number {
  return dateOf(moment).getUTCDay();
}

export class Calendar {
  readonly #link: MasterLink;
  #leadMs = 0;

  constructor(link: MasterLink) {
    this.#link = link;
  }

  *read(): Task<Moment> {
    return momentOf(new Date((yield* this.#askMaster({})) + this.#leadMs));
  }

  /** False, and nothing changes, if there is no such date or time. */
  *change(changes: Partial<Moment>): Task<boolean> {
    const wanted = { ...(yield* this.read()), ...changes };
    const date = dateOf(wanted);
    const actual = momentOf(date);
    const exists = (Object.keys(actual) as (keyof Moment)[]).every(
      (field) => actual[field] === wanted[field],
    );
    if (exists) {
      this.#leadMs = date.getTime() - (yield* this.#askMaster({ ...wanted, set: true }));
    }
    return exists;
  }

  carry(state: Carrier): void {
    this.#leadMs = state.value("leadMs", this.#leadMs);
  }

  *#askMaster(request: Partial<ValuesOf<typeof timeOfDay>>): Task<number> {
    const answer = yield* this.#link.exchange(timeOfDay.create(request));
    return dateOf(timeOfDay.read(answer.command)).getTime();
  }
}
