// The LIOS, which is TPM-II's BDOS: finds the handler of a call in the present mode.
import type { Task } from "#task";
import { BdosError, Call, FAILED, NEW_LINE, vectorAddress, type Answer } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Handler, type Tpm } from "./calls.ts";
import { chainCalls } from "./chain.ts";
import { clockCalls } from "./clock-calls.ts";
import { consoleCalls } from "./console-calls.ts";
import { driveCalls } from "./drive-calls.ts";
import { fileCalls } from "./file-calls.ts";
import { INTERCEPT_VECTOR } from "./memory-map.ts";
import { parsingCalls } from "./parse-name.ts";
import { systemCalls } from "./system-calls.ts";

const TABLES = [
  chainCalls,
  clockCalls,
  consoleCalls,
  driveCalls,
  fileCalls,
  parsingCalls,
  systemCalls,
];

function handlersOf(mode: keyof CallTables): Readonly<Record<number, Handler>> {
  const entries = TABLES.flatMap((tables) =>
    Object.entries({ ...tables.bothModes, ...tables[mode] }),
  );
  return Object.fromEntries(entries);
}

const TPM_MODE_HANDLERS = handlersOf("tpmMode");
const CPM_MODE_HANDLERS = handlersOf("cpmMode");

const TPM_MODE_FILE_CALLS: readonly number[] = [TpmCall.chain, TpmCall.setAttributes];
const CPM_MODE_FILE_CALLS: readonly number[] = [
  Call.setAttributes,
  Call.readRandom,
  Call.writeRandom,
  Call.fileSize,
  Call.writeZeroFilled,
];

function isFileCall(call: number, isTpmMode: boolean): boolean {
  const others = isTpmMode ? TPM_MODE_FILE_CALLS : CPM_MODE_FILE_CALLS;
  return (call >= Call.open && call <= Call.rename) || others.includes(call);
}

function* dispatch(tpm: Tpm): Task<Answer> {
  const { machine, cpm, flags } = tpm;
  const { c: call, de: argument } = machine.registers;
  if (flags.highUser !== undefined && isFileCall(call, flags.isTpmMode)) {
    return FAILED;
  }
  const handler = (flags.isTpmMode ? TPM_MODE_HANDLERS : CPM_MODE_HANDLERS)[call];
  return (yield* handler?.(argument, tpm) ?? cpm.bdos.perform(call, argument)) ?? 0;
}

export function* performCall(tpm: Tpm): Task<Answer> {
  const { console, disks } = tpm.cpm;
  yield* tpm.machine.call(vectorAddress(INTERCEPT_VECTOR));
  try {
    return yield* dispatch(tpm);
  } catch (error) {
    const isReadOnly = error instanceof BdosError && error.fault === "R/O";
    if (!isReadOnly || !disks.isProtected(disks.activeDrive)) {
      throw error;
    }
  }
  yield* console.print(`${NEW_LINE}The Diskette is Write Protected`);
  yield* console.read();
  return console.reboot();
}
