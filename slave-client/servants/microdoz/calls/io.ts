// Calls 0-6, with the device in A, and 7-13, on the default devices (MicroDoZ manual §3.1, §3.2).
import { IoCode } from "#protocol";
import type { Task } from "#task";
import { MAX_DEVICE } from "../console.ts";
import type { MicroDoz } from "../microdoz.ts";
import { CONTROL_C } from "../text.ts";
import { setResult, type Call, type Calls } from "./call.ts";

const NO_SUCH_DEVICE = 0xff;

/** Undefined is the default device. */
type DeviceCall = (doz: MicroDoz, device: number | undefined) => Task<void>;

export function* input({ console, machine }: MicroDoz, device?: number): Task<void> {
  setResult(machine, yield* console.readKey(device), false);
}

export function* output({ console, machine }: MicroDoz, device?: number): Task<void> {
  yield* console.write(machine.registers.b, device);
  setResult(machine, machine.registers.b, false);
}

export function* panic({ console, machine }: MicroDoz, device?: number): Task<void> {
  const key = yield* console.panic(device);
  setResult(machine, key ?? 0, key !== undefined);
  machine.setFlag("zero", key === CONTROL_C);
}

function status(direction: "inputStatus" | "outputStatus"): DeviceCall {
  return function* ({ console, machine }, device) {
    const code = (device ?? 0) > MAX_DEVICE ? NO_SUCH_DEVICE : yield* console[direction](device);
    const isMissing = code === IoCode.illegalDevice || code === NO_SUCH_DEVICE;
    setResult(machine, isMissing ? NO_SUCH_DEVICE : code, isMissing);
  };
}

const DEVICE_CALLS: readonly DeviceCall[] = [
  input,
  output,
  panic,
  status("inputStatus"),
  status("outputStatus"),
  ({ console }, device) => console.clearScreen(device),
  ({ console, machine }, device) =>
    console.moveCursor(machine.registers.h, machine.registers.l, device),
];

export function ioCalls(doz: MicroDoz): Calls {
  const calls: Call[] = [
    ...DEVICE_CALLS.map((call) => () => call(doz, doz.machine.registers.a)),
    ...DEVICE_CALLS.map((call) => () => call(doz, undefined)),
  ];
  return Object.fromEntries(calls.entries());
}
