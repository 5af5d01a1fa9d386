// Work that may have to wait. A board waits for the master; the master has its disk at hand.
// Written as generators, the same file system code serves both, and a reset can drop it anywhere.

export interface Wait {
  isOver(): boolean;
}

export type Task<Result> = Generator<Wait, Result, void>;

/** Runs a task that has no cause to wait. */
export function runNow<Result>(task: Task<Result>): Result {
  const step = task.next();
  if (!step.done) {
    throw new Error("A task that should run at once had to wait.");
  }
  return step.value;
}

export function* waitUntil(isOver: () => boolean): Task<void> {
  while (!isOver()) {
    yield { isOver };
  }
}

/** Runs a task as far as its first wait, and gives the rest of it. It may not call Z80 code. */
export function started<Result>(task: Task<Result>): Task<Result> {
  const firstStep = task.next();
  return (function* () {
    let step = firstStep;
    while (!step.done) {
      yield step.value;
      step = task.next();
    }
    return step.value;
  })();
}

/** Runs tasks side by side, so that they share their waits. None of them may call Z80 code. */
export function* together<Result>(tasks: readonly Task<Result>[]): Task<Result[]> {
  const results: Result[] = [];
  for (const task of tasks.map(started)) {
    results.push(yield* task);
  }
  return results;
}
