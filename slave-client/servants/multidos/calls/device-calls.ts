// The entry points for the keyboard, the display, the printer and the clock.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { DEVICE_NAMES, FILE_DRIVER, PARALLEL_PORT } from "../dos/devices.ts";
import { keepingRegisters, returnInA } from "../dos/registers.ts";
import { END_OF_LINE, readText } from "../dos/text.ts";
import type { ResidentRoutine, Session } from "../session.ts";

/** DELAY's loop takes this long for each count: 14.7 microseconds on a Model I. */
const DELAY_MICROSECONDS = { "1": 14.66, "3": 14.8, max80: 14.41, "4": 15.78, esoteric: 15.78 };
const DELAY_STEP = 0x100;
const WORD_RANGE = 0x10000;
const DELETE = 0x7f;

function* getByte({ machine, devices }: Session): Task<void> {
  returnInA(machine, yield* devices.getFrom(machine.registers.de));
}

function* putByte({ machine, devices }: Session): Task<void> {
  yield* devices.putTo(machine.registers.de, machine.registers.a);
  machine.setFlag("zero", true);
}

function* readLine({ machine, memory, console, at }: Session): Task<void> {
  const { registers } = machine;
  const { hl: buffer, b: maxLength } = registers;
  function* showFirstKey(key: number): Task<boolean> {
    if (at.STKEY !== undefined) {
      // The routine may leave for good by popping two returns and HL, so those are on the stack.
      registers.sp -= 2;
      memory.writeWord(registers.sp, buffer);
      registers.a = key;
      yield* machine.call(at.STKEY);
      registers.sp += 2;
    }
    return false;
  }
  const { text, lastKey } = yield* console.readLine({ maxLength, endsAtOnce: showFirstKey });
  memory.write(buffer, bytesOf(`${text}\r`));
  Object.assign(registers, { hl: buffer, b: text.length, c: maxLength });
  returnInA(machine, lastKey);
  machine.setFlag("carry", lastKey === Key.break);
}

export function* sendMessage(session: Session, device: "DO" | "PR"): Task<void> {
  const { registers } = session.machine;
  const text = readText(session.memory, registers.hl);
  registers.hl += text.length + 1;
  const endsLine = session.memory.readByte(registers.hl - 1) === END_OF_LINE;
  for (const byte of bytesOf(endsLine ? `${text}\r` : text)) {
    yield* session.devices.put(device, byte);
  }
}

export function* printScreen({ display, devices }: Session, withGraphics: boolean): Task<void> {
  const { ram } = display;
  const isPrintable = (code: number): boolean => code >= 0x20 && (withGraphics || code < DELETE);
  for (const [position, code] of ram.contents().entries()) {
    yield* devices.put("PR", isPrintable(code) ? code : ".".charCodeAt(0));
    if ((position + 1) % ram.columns === 0) {
      yield* devices.put("PR", END_OF_LINE);
    }
  }
  devices.endPrinting();
}

function* delay({ machine, model }: Session): Task<void> {
  const tStatesPerCount = (DELAY_MICROSECONDS[model.name] * model.tStatesPerMs) / 1000;
  for (let left = machine.registers.bc || WORD_RANGE; left > 0; left -= DELAY_STEP) {
    yield* machine.spend(Math.min(left, DELAY_STEP) * tStatesPerCount);
  }
  machine.registers.bc = 0;
  returnInA(machine, 0);
}

export function storeText({ machine, memory }: Session, text: string): void {
  memory.write(machine.registers.hl, bytesOf(text));
  machine.registers.hl += text.length;
}

function* tick({ machine, hardware, clock, keyboard }: Session): Task<void> {
  hardware.clearTick();
  yield* keepingRegisters(machine, function* () {
    yield* clock.tick();
    yield* keyboard.heedChord();
  });
  Object.assign(machine.registers, { iff1: 1, iff2: 1 });
}

/** For a program that calls a driver itself, as one that has put its own in front does. */
const DRIVERS = DEVICE_NAMES.map((name): [string, ResidentRoutine] => [
  name,
  function* ({ machine, devices }) {
    returnInA(machine, yield* devices.drivers[name](machine.registers.c));
  },
]);

export const DEVICE_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  ...Object.fromEntries(DRIVERS),
  *[FILE_DRIVER]({ machine, devices }) {
    returnInA(machine, yield* devices.putInFile(machine.registers.ix, machine.registers.c));
  },
  GETBT: getByte,
  PUTBT: putByte,
  LINE: readLine,
  *KWAIT({ machine, console }) {
    returnInA(machine, yield* console.readKey());
  },
  VOD: (session) => sendMessage(session, "DO"),
  PRT: (session) => sendMessage(session, "PR"),
  JKL: (session) => printScreen(session, false),
  GRDUM: (session) => printScreen(session, true),
  STATP: ({ machine, executive }) =>
    machine.setFlag("zero", executive.devices.canPrint(PARALLEL_PORT)),
  MXLIN({ machine, display }) {
    Object.assign(machine.registers, { a: display.ram.columns, d: display.ram.rows });
  },
  FIXRR({ machine: { registers }, display: { ram, driver } }) {
    driver.cursor = registers.b * ram.columns + registers.c;
    registers.hl = ram.addressOf(driver.cursor);
  },
  beep: ({ machine }) => machine.video.beep(),
  DELAY: delay,
  GTIME: (session) => storeText(session, session.clock.time),
  GDATE: (session) => storeText(session, session.clock.date),
  IUS({ machine: { registers }, clock, model }) {
    clock.tasks.set(registers.a % model.taskSlots, registers.de);
  },
  DUS({ machine: { registers }, clock, model }) {
    clock.tasks.delete(registers.a % model.taskSlots);
  },
  tick,
};
