// The QX-10's clock chip, in BCD:
//
//   0 second   2 minute   4 hour   6 weekday (Sunday is 1)   7 day   8 month   9 year
//   1, 3, 5 the alarm   0A-0D control   0E-3F RAM
//
// The alarm and control registers are kept like the RAM, and do nothing.
import { cmosRam, type ValuesOf } from "#protocol";
import type { Task } from "#task";
import {
  fromBcd,
  toBcd,
  weekdayOf,
  yearOfTwoDigits,
  type Moment,
} from "../../executive/calendar.ts";
import type { Executive } from "../../executive/executive.ts";
import { Mistake } from "./console.ts";

const CLOCK_FIELDS: Readonly<Record<number, keyof Moment>> = {
  0: "second",
  2: "minute",
  4: "hour",
  7: "day",
  8: "month",
  9: "year",
};
const WEEKDAY = 6;

/** Zapple must not hang on a master that is not there. */
function requireMaster({ machine }: Executive): void {
  if (machine.link.state !== "attached") {
    throw new Mistake();
  }
}

function* useRam({ machine }: Executive, request: Partial<ValuesOf<typeof cmosRam>>): Task<number> {
  const answer = yield* machine.link.exchange(cmosRam.create(request));
  const { failed, value } = cmosRam.read(answer.command);
  if (failed) {
    throw new Mistake();
  }
  return value;
}

export function* readCmos(executive: Executive, address: number): Task<number> {
  requireMaster(executive);
  const field = CLOCK_FIELDS[address];
  if (!field && address !== WEEKDAY) {
    return yield* useRam(executive, { address });
  }
  const now = yield* executive.calendar.read();
  return toBcd(field ? now[field] : weekdayOf(now) + 1);
}

export function* writeCmos(executive: Executive, address: number, value: number): Task<void> {
  requireMaster(executive);
  const field = CLOCK_FIELDS[address];
  if (!field && address !== WEEKDAY) {
    yield* useRam(executive, { store: true, address, value });
    return;
  }
  const number = field === "year" ? yearOfTwoDigits(fromBcd(value)) : fromBcd(value);
  // The weekday follows from the date.
  if (!field || !(yield* executive.calendar.change({ [field]: number }))) {
    throw new Mistake();
  }
}
