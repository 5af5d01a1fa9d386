// The commands that set or show something in memory.
import type { Task } from "#task";
import { dateOf, momentOf, yearOfTwoDigits } from "../../../executive/calendar.ts";
import { hexWord } from "../../../hex.ts";
import { readSwitch } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import { numberBetween, parameterError } from "../dos/parameters.ts";
import type { Command, Session } from "../session.ts";

/** MULTIDOS manual, TOPMEM. */
const LOWEST_TOP = 0x6fff;
const LAST_TIME = { hour: 23, minute: 59, second: 59 };

function* date({ clock, console }: Session, tail: string): Task<void> {
  if (tail === "") {
    return yield* console.printLine(clock.date);
  }
  const fields = /^(\d\d?)\/(\d\d?)\/(?:19|20)?(\d\d)$/.exec(tail)?.slice(1) ?? [];
  const [month = 0, day = 0, shortYear = 0] = fields.map(Number);
  const wanted = { month, day, year: yearOfTwoDigits(shortYear) };
  const real = momentOf(dateOf({ ...clock.read(), ...wanted }));
  if (real.month !== month || real.day !== day) {
    throw parameterError("give a date as mm/dd/yy");
  }
  clock.set(wanted);
}

function* time({ clock, console }: Session, tail: string): Task<void> {
  if (tail === "") {
    return yield* console.printLine(clock.time);
  }
  const fields = /^(\d\d?):(\d\d)(?::(\d\d))?$/.exec(tail)?.slice(1) ?? [];
  const [hour = Infinity, minute = 0, second = 0] = fields.map((field) => Number(field ?? 0));
  if (hour > LAST_TIME.hour || minute > LAST_TIME.minute || second > LAST_TIME.second) {
    throw parameterError("give a time as hh:mm:ss");
  }
  clock.set({ hour, minute, second });
}

function* topOfMemory({ memory, at, model, console }: Session, tail: string): Task<void> {
  if (tail === "") {
    const top = memory.readWord(at.TOPMM);
    return yield* console.printLine(`${hexWord(top)}H, ${top}`);
  }
  memory.writeWord(at.TOPMM, numberBetween(tail, LOWEST_TOP, model.topOfMemory, "TOPMEM"));
}

function setColumns(columns: 64 | 80): Command {
  return function* ({ display, model }) {
    if (model.system === "ESOTERIC" && columns !== model.columnsAtBoot) {
      throw new CommandError(`ESOTERIC always has ${model.columnsAtBoot} columns.`);
    }
    display.driver.setColumns(columns);
  };
}

export const SETTING_COMMANDS: Readonly<Record<string, Command>> = {
  *BLINK({ display }, tail) {
    display.switches.set("blink", readSwitch(tail));
  },
  *CLEAR({ memory, model, at }) {
    const length = memory.readWord(at.TOPMM) + 1 - model.programStart;
    memory.fill(model.programStart, Math.max(length, 0), 0);
  },
  *CLOCK({ clock }, tail) {
    clock.isShown = readSwitch(tail);
  },
  CLS: ({ console }) => console.clear(),
  DATE: date,
  *FAST({ machine }) {
    machine.clock.speed = "full";
  },
  *SLOW({ machine }) {
    machine.clock.speed = "period";
  },
  TIME: time,
  TOPMEM: topOfMemory,
  V64: setColumns(64),
  V80: setColumns(80),
  // The master answers a write only once it is durable, so there is nothing to read again.
  *VERIFY(_, tail) {
    readSwitch(tail);
  },
};
