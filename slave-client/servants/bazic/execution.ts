// Runs compiled steps a turn at a time, and sees to Control-C and errors between turns.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import { BazicError, fail } from "./errors.ts";
import { Rest } from "./host.ts";
import type { Runtime } from "./runtime/runtime.ts";

/** More than any statement has, unless it calls functions that call each other. */
const MAX_STEPS_TO_FINISH = 500;

const FILE_ERROR_CODES: readonly number[] = [
  DiskCode.fileProtected,
  DiskCode.fileError,
  DiskCode.directoryFull,
];

/** Anything that is not the program's fault, a jump out of baZic included, is thrown again. */
export function asBazicError(error: unknown): BazicError {
  if (error instanceof BazicError) {
    return error;
  }
  if (error instanceof DiskError) {
    return new BazicError(FILE_ERROR_CODES.includes(error.code) ? "FILE" : "HARD DISK");
  }
  if (error instanceof RefusedError) {
    return new BazicError("FILE");
  }
  throw error;
}

function* finishPendingTask(runtime: Runtime): Task<void> {
  const task = runtime.pendingTask;
  runtime.pendingTask = undefined;
  if (task) {
    yield* task;
  }
}

/** The statement under way is finished first, so that a WRITE is never left half done. */
function* stopForControlC(runtime: Runtime): Task<void> {
  const lastStep = runtime.stepsRun + MAX_STEPS_TO_FINISH;
  while (runtime.isRunning) {
    const isAtStart = runtime.code.origins[runtime.nextStep]?.firstStep === runtime.nextStep;
    if (isAtStart || runtime.stepsRun >= lastStep) {
      runtime.currentStep = runtime.nextStep;
      fail("STOP");
    }
    runtime.runSteps(1);
    yield* finishPendingTask(runtime);
  }
}

function* takeTurn(runtime: Runtime): Task<void> {
  const { host, channels } = runtime;
  runtime.runSteps(host.stepsPerTurn);
  yield* finishPendingTask(runtime);
  if (channels.isSettlingDue) {
    yield* channels.settle();
  }
}

function trapOrThrow(runtime: Runtime, error: BazicError): void {
  const { trap } = runtime;
  error.line ??= runtime.currentLine;
  if (trap && error.trapCode !== undefined && error.line !== undefined) {
    runtime.variables.numbers[trap.lineVariable] = error.line;
    runtime.variables.numbers[trap.codeVariable] = error.trapCode;
    runtime.nextStep = trap.step;
    runtime.trap = undefined;
    return;
  }
  if (error.kind === "STOP" && error.line !== undefined) {
    runtime.continuation = { step: runtime.nextStep, temporaries: runtime.temporaries };
  }
  throw error;
}

/** Runs from `runtime.nextStep` until the program halts. Throws any error that is not trapped. */
export function* execute(runtime: Runtime): Task<void> {
  runtime.isRunning = true;
  runtime.keyPolling.noteKey();
  yield* keepExecuting(runtime);
}

export function* keepExecuting(runtime: Runtime): Task<void> {
  const { host } = runtime;
  while (runtime.isRunning) {
    yield* host.offerRest(Rest.running);
    const stepsRested = runtime.stepsRun;
    try {
      if (host.isControlCEnabled && (yield* host.console.takeControlC(0))) {
        yield* stopForControlC(runtime);
      } else {
        yield* takeTurn(runtime);
      }
    } catch (error) {
      trapOrThrow(runtime, asBazicError(error));
    }
    yield* host.rest(runtime.stepsRun - stepsRested);
  }
}
