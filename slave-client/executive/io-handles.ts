// The table-driven I/O handles (MDZ/OS manual §6.3). HL points at a device table and A is the
// channel; with bit 7 set, the table has two output devices for each channel. Only AF changes.
import { Device, IoCode, JOB_STOPPED } from "#protocol";
import type { Task } from "#task";
import { T_STATES_PER_MS } from "../board/board-clock.ts";
import type { Machine } from "../board/machine.ts";
import type { Input } from "./devices.ts";
import type { Executive, Routines } from "./executive.ts";

const TWO_DEVICES = 0x80;
const CHANNEL_MASK = 0x07;
const CONTROL_C = 0x03;
const SEVEN_BITS = 0x7f;
const POLL_MS = 100;
/** With its start and stop bits. */
const BITS_PER_CHARACTER = 10;

const ERROR_TEXTS = new Map<number, string>([
  [IoCode.notReady, "DEVICE NOT READY"],
  [IoCode.illegalDevice, "NO SUCH DEVICE"],
  [IoCode.notShared, "DEVICE BELONGS TO ANOTHER USER"],
  [IoCode.locked, "DEVICE IN USE BY ANOTHER USER"],
  [IoCode.wrongParallelMode, "PARALLEL PORT IS FOR OUTPUT ONLY"],
  [IoCode.badSlave, "NO SUCH SLAVE"],
  [IoCode.lockTableLocked, "DEVICE TABLE IN USE BY ANOTHER USER"],
  [JOB_STOPPED, "PRINT JOB STOPPED"],
]);

function inputDevice({ registers, memory }: Machine): number {
  return memory.readByte(registers.hl + (registers.a & CHANNEL_MASK));
}

function outputDevices({ registers, memory }: Machine): number[] {
  const width = registers.a & TWO_DEVICES ? 2 : 1;
  const devices = memory.read(registers.hl + (registers.a & CHANNEL_MASK) * width, width);
  return [...devices].filter((device) => device !== Device.none);
}

export function ioRoutines({ machine, devices, carried }: Executive): Routines {
  const { registers } = machine;
  let reportedCode: number | undefined;
  carried.ioHandles = { carry: (state) => (reportedCode = state.value("code", reportedCode)) };

  /** Carry and the code in A on an error; otherwise `value` in A. */
  function answer(code: number, value: number): void {
    registers.a = code === IoCode.ok ? value : code;
    machine.setFlag("carry", code !== IoCode.ok);
    machine.setFlag("zero", registers.a === 0);
  }

  function answerStatus(code: number): void {
    registers.a = code;
    machine.setFlag("zero", code === IoCode.ok);
    machine.setFlag("carry", code > IoCode.notReady);
  }

  /** Nobody may ever type at another device, so Control-C at the CRT ends the wait for it. */
  function* awaitInput(device: number): Task<Input> {
    if (device === Device.localKeyboard) {
      return yield* devices.input(device);
    }
    for (;;) {
      const input = yield* devices.tryInput(device);
      if (input.code !== IoCode.notReady || machine.keyboard.takeThrough(CONTROL_C)) {
        return input;
      }
      yield* machine.sleep(POLL_MS);
    }
  }

  /** At period speed the CRT takes characters no faster than its baud rate, once one is set. */
  function* send(device: number, byte: number): Task<number> {
    const baudRate = machine.clock.speed === "period" ? machine.ports.crtBaudRate : undefined;
    if (device === Device.localScreen && baudRate) {
      yield* machine.spend((BITS_PER_CHARACTER * 1000 * T_STATES_PER_MS) / baudRate);
    }
    return yield* devices.output(device, byte);
  }

  /** The first error among the channel's devices, after all of them have been tried. */
  function* onEachOutput(operation: (device: number) => Task<number>): Task<number> {
    let result: number = IoCode.ok;
    for (const device of outputDevices(machine)) {
      const code = yield* operation(device);
      result ||= code;
    }
    return result;
  }

  return {
    *"executive.panic"() {
      const { code, byte } = yield* devices.tryInput(inputDevice(machine));
      registers.a = code === IoCode.ok ? byte & SEVEN_BITS : 0;
      machine.setFlag("carry", code === IoCode.ok);
      machine.setFlag("zero", registers.a === CONTROL_C);
    },
    *"executive.input"() {
      const { code, byte } = yield* awaitInput(inputDevice(machine));
      reportedCode = undefined;
      answer(code, byte & SEVEN_BITS);
    },
    *"executive.output"() {
      const byte = registers.b;
      answer(yield* onEachOutput((device) => send(device, byte)), byte);
    },
    *"executive.input-status"() {
      answerStatus(yield* devices.inputStatus(inputDevice(machine)));
    },
    *"executive.output-status"() {
      answerStatus(yield* onEachOutput((device) => devices.outputStatus(device)));
    },
    *"executive.release-all"() {
      reportedCode = undefined;
      devices.release();
    },
    *"executive.release-device"() {
      devices.release(registers.a);
    },
    // Every I/O overlay, an owner's too, comes here in place of printing a Control-C.
    *"executive.release-channel"() {
      for (const device of outputDevices(machine)) {
        if (devices.takesAsData(device, CONTROL_C)) {
          yield* devices.output(device, CONTROL_C);
        } else {
          devices.release(device);
        }
      }
    },
    // Every character of a listing would bring the same error, so a run of them is reported once.
    *"executive.report"() {
      if (registers.a !== reportedCode) {
        reportedCode = registers.a;
        machine.screen.print(
          `\r\nI/O ERROR ${registers.a}: ${ERROR_TEXTS.get(registers.a) ?? "BAD REQUEST"}\r\n`,
        );
      }
    },
  };
}
