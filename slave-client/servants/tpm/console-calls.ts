// The console calls, where TPM-II's differ from CP/M's.
import type { Task } from "#task";
import { Call, Key, lowByte, SEVEN_BITS } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Handler, type Tpm } from "./calls.ts";

const WAIT_FOR_KEY = 0xfd;
const MEMORY_SIZE = 0x10000;
const TERMINATORS = [0, "$".charCodeAt(0)];
const SWALLOWED_KEYS: readonly number[] = [Key.controlQ, Key.controlS, Key.controlX];

/** A trap gets the stack that the interrupted call was made on. */
export function abort({ machine, cpm, flags }: Tpm): never {
  if (flags.controlCTrap === undefined) {
    return cpm.console.reboot();
  }
  machine.registers.sp = cpm.bdos.callerStack;
  return machine.jump(flags.controlCTrap);
}

/** A program written for CP/M expects to be left its Control-C until it asks for a key. */
function heedControlC({ machine, cpm, flags }: Tpm): void {
  const isWatched = flags.isTpmMode || flags.controlCTrap !== undefined;
  if (isWatched && machine.keyboard.takeThrough(Key.controlC)) {
    cpm.console.abort();
  }
}

function* readKey({ cpm: { console } }: Tpm): Task<number> {
  for (;;) {
    const code = yield* console.read();
    if (code === Key.controlC) {
      console.abort();
    } else if (code === Key.controlP) {
      yield* console.togglePrinterEcho();
    } else if (!SWALLOWED_KEYS.includes(code)) {
      return code;
    }
  }
}

/** Up to a null or a dollar sign, or through a character with bit 7 set. */
export function* printString(start: number, { machine, cpm }: Tpm): Task<void> {
  for (let offset = 0; offset < MEMORY_SIZE; offset++) {
    const code = machine.memory.readByte(start + offset);
    if (TERMINATORS.includes(code)) {
      return;
    }
    yield* cpm.console.write(code & SEVEN_BITS);
    if (code > SEVEN_BITS) {
      return;
    }
  }
}

function abortable(handler: Handler): Handler {
  return function* (argument, tpm) {
    heedControlC(tpm);
    return yield* handler(argument, tpm);
  };
}

export const consoleCalls: CallTables = {
  bothModes: {
    *[Call.consoleInput](_, tpm) {
      const code = yield* readKey(tpm);
      yield* tpm.cpm.console.echo(code);
      return code;
    },
    [Call.consoleOutput]: abortable((code, { cpm }) => cpm.console.write(lowByte(code))),
    [Call.printString]: abortable(printString),
    [Call.consoleStatus]: abortable((_, { cpm }) => cpm.bdos.perform(Call.consoleStatus, 0)),
  },
  cpmMode: {
    [Call.directConsole]: (argument, { cpm }) =>
      lowByte(argument) === WAIT_FOR_KEY
        ? cpm.console.read()
        : cpm.bdos.perform(Call.directConsole, argument),
  },
  tpmMode: {
    [TpmCall.readWithoutEcho]: (_, tpm) => readKey(tpm),
    *[TpmCall.trapControlC](address, { flags }) {
      flags.controlCTrap = address;
    },
  },
};
