// B, G, N and O, which let the program go, and K, which chooses the key that stops it.
import type { Machine } from "../../board/machine.ts";
import { encodeTrap } from "../../board/traps.ts";
import { stepOver } from "../../debugger/stepping.ts";
import { prom } from "../../executive/boot.ts";
import { byteOf, type Command } from "./command.ts";
import { Mistake, NEW_LINE } from "./console.ts";
import { readParameters, required } from "./parameters.ts";

export const RETURN_TRAP = "executive.local-monitor";
const RETURN_TRAP_ADDRESS = 0xffc0;
const STACK_AT_RESET = 0xffff;
const FIRST_PRINTABLE = 0x20;

/** On the bare board a program gets a stack, and its RET leads back to Zapple. */
function provideStack({ memory, registers }: Machine): void {
  memory.write(RETURN_TRAP_ADDRESS, encodeTrap(RETURN_TRAP));
  registers.sp = RETURN_TRAP_ADDRESS - 2;
  memory.writeWord(registers.sp, RETURN_TRAP_ADDRESS);
}

export const boot: Command = function* ({ executive, machine }) {
  if (executive.user !== undefined) {
    throw new Mistake();
  }
  machine.reset(prom(executive));
};

export const go: Command = function* ({ executive, machine, console }) {
  const [start, ...breakpoints] = yield* readParameters(console, 3);
  yield* console.print(NEW_LINE);
  if (start !== undefined) {
    machine.goTo(start);
  }
  const hasNoStack = [STACK_AT_RESET, RETURN_TRAP_ADDRESS].includes(machine.registers.sp);
  if (executive.user === undefined && hasNoStack && machine.scheduler.isAtInstruction) {
    provideStack(machine);
  }
  machine.release({
    breakpoints: breakpoints.filter((address) => address !== undefined),
    stopped: () => machine.enterMonitor(),
  });
};

export const next: Command = function* ({ machine, stepped }) {
  machine.release({ isStep: true, stopped: stepped });
};

export const over: Command = function* ({ machine, stepped }) {
  machine.release(stepOver(machine, stepped));
};

export const chooseTrapKey: Command = function* ({ machine, console }) {
  const [parameter] = yield* readParameters(console, 1);
  const key = byteOf(required(parameter));
  if (key >= FIRST_PRINTABLE) {
    throw new Mistake();
  }
  machine.keyboard.trapKey = key === 0 ? undefined : key;
};
