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
