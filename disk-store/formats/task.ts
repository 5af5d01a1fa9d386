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

/** Runs tasks side by side, so that they share their waits. None of them may call Z80 code. */
export function* together<Result>(tasks: readonly Task<Result>[]): Task<Result[]> {
  const started = tasks.map((task) => ({ task, step: task.next() }));
  const results: Result[] = [];
  for (const { task, step: firstStep } of started) {
    let step = firstStep;
    while (!step.done) {
      yield step.value;
      step = task.next();
    }
    results.push(step.value);
  }
  return results;
}
