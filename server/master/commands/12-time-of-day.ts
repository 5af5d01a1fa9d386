import { CLOCK_BASE_YEAR, timeOfDay, type ValuesOf } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import type { CommandHandler } from "./handler.ts";

type TimeFields = Omit<ValuesOf<typeof timeOfDay>, "set">;

function fieldsOf(time: Date): TimeFields {
  return {
    second: time.getSeconds(),
    minute: time.getMinutes(),
    hour: time.getHours(),
    day: time.getDate(),
    month: time.getMonth() + 1,
    year: time.getFullYear() - CLOCK_BASE_YEAR,
  };
}

/** Undefined for a time that does not exist, such as 31 April. */
function timeOf(fields: TimeFields): Date | undefined {
  const { year, month, day, hour, minute, second } = fields;
  const time = new Date(CLOCK_BASE_YEAR + year, month - 1, day, hour, minute, second);
  const actual = fieldsOf(time);
  const names = Object.keys(actual) as (keyof TimeFields)[];
  return names.every((name) => actual[name] === fields[name]) ? time : undefined;
}

// The command has no error code: the answer is the time now, which shows whether a setting took.
export const timeOfDayHandler: CommandHandler = {
  number: timeOfDay.number,
  onlyReads: (command) => !timeOfDay.read(command).set,
  handle({ master, slave, command }) {
    const { set, ...fields } = timeOfDay.read(command);
    const time = set && isOperator(slave) ? timeOf(fields) : undefined;
    if (time) {
      master.clock.set(time);
    }
    timeOfDay.write(command, fieldsOf(master.clock.read()));
  },
};
