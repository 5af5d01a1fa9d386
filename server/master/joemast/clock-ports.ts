// The clock chip: the time of day in six registers, and a count of milliseconds in four.
import { CLOCK_BASE_YEAR, timeOfDay } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import type { MasterState } from "../state.ts";
import type { Latch } from "./task.ts";

const Port = { time: 0x40, ticks: 0x46, order: 0x4a } as const;

const FAILED = 1;

function registersFor(time: Date): number[] {
  return [
    time.getSeconds(),
    time.getMinutes(),
    time.getHours(),
    time.getDate(),
    time.getMonth() + 1,
    time.getFullYear() - CLOCK_BASE_YEAR,
  ];
}

/** Undefined for a time that does not exist, such as 31 April. */
function timeIn(registers: Uint8Array): Date | undefined {
  const [second, minute, hour, day, month = 0, year = 0] = registers;
  const time = new Date(CLOCK_BASE_YEAR + year, month - 1, day, hour, minute, second);
  return registersFor(time).every((value, index) => value === registers[index]) ? time : undefined;
}

export function connectClock({ processor: { ports }, clock }: MasterState, latch: Latch): void {
  const timeRegisters = ports.registers.subarray(Port.time, Port.ticks);

  function latchTime(): void {
    timeRegisters.set(registersFor(clock.read()));
  }

  function setTime(): number {
    const { slave } = latch.askedFor(timeOfDay, "set the clock");
    const time = isOperator(slave) ? timeIn(timeRegisters) : undefined;
    if (time) {
      clock.set(time);
    }
    return time ? 0 : FAILED;
  }

  function latchTicks(): void {
    const ticks = clock.ticks();
    ports.setWord(Port.ticks, ticks);
    ports.setWord(Port.ticks + 2, ticks >>> 16);
  }

  ports.onOrder(Port.order, [latchTime, setTime, latchTicks]);
}
