import { RefusedError } from "#disk-store/formats/errors";

/** Twice what a full system's worth of jobs, asked for at once, would need. */
const MAX_WAITING = 32;

/** Each account's documents are made one after another, so that nobody's can fill the memory. */
export class RenderQueue {
  readonly #lines = new Map<number, { last: Promise<unknown>; length: number }>();

  async run<Result>(accountId: number, render: () => Promise<Result>): Promise<Result> {
    const line = this.#lines.get(accountId) ?? { last: Promise.resolve(), length: 0 };
    if (line.length >= MAX_WAITING) {
      throw new RefusedError("in-use", `${MAX_WAITING} of your documents are being made already.`);
    }
    const result = line.last.then(render, render);
    line.last = result;
    line.length++;
    this.#lines.set(accountId, line);
    try {
      return await result;
    } finally {
      if (--line.length === 0) {
        this.#lines.delete(accountId);
      }
    }
  }
}
