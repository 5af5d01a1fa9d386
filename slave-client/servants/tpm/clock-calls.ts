// The date and the time.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { fromBcd, YEARS_PER_CENTURY, yearOfTwoDigits } from "../../executive/calendar.ts";
import { FAILED } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Tpm } from "./calls.ts";

const Setting = { date: 0, time: 1 } as const;
const SETTING_SIZE = 4;
const SIXTY = 60;

function textOfFields(...fields: number[]): Uint8Array {
  return bytesOf(fields.map((field) => String(field).padStart(2, "0")).join("/"));
}

export function* storeDate(address: number, { machine, calendar }: Tpm): Task<void> {
  const { month, day, year } = yield* calendar.read();
  machine.memory.write(address, textOfFields(month, day, year % YEARS_PER_CENTURY));
}

export function* storeTime(address: number, { machine, calendar }: Tpm): Task<void> {
  const { hour, minute, second } = yield* calendar.read();
  machine.memory.write(address, textOfFields(hour, minute, second));
}

export function* secondsSinceMidnight({ calendar }: Tpm): Task<{ hl: number; bc: number }> {
  const { hour, minute, second } = yield* calendar.read();
  const seconds = (hour * SIXTY + minute) * SIXTY + second;
  return { hl: seconds & 0xffff, bc: seconds >> 16 };
}

function* setClock(address: number, { machine, calendar }: Tpm): Task<number> {
  const [setting, ...fields] = machine.memory.read(address, SETTING_SIZE);
  const [first = 0, middle = 0, last = 0] = fields.map(fromBcd);
  if (setting !== Setting.date && setting !== Setting.time) {
    return FAILED;
  }
  const isSet = yield* calendar.change(
    setting === Setting.date
      ? { month: first, day: middle, year: yearOfTwoDigits(last) }
      : { hour: first, minute: middle, second: last },
  );
  return isSet ? 0 : FAILED;
}

export const clockCalls: CallTables = {
  tpmMode: {
    [TpmCall.date]: storeDate,
    [TpmCall.time]: storeTime,
    [TpmCall.setClock]: setClock,
    [TpmCall.seconds]: (_, tpm) => secondsSinceMidnight(tpm),
  },
};
