import { Turns } from "../threads/turns.ts";

/** Twice what a full system's worth of jobs, asked for at once, would need. */
const MAX_DOCUMENTS = 32;

/** Each account's documents are made one after another, so that nobody's can fill the memory. */
export class RenderQueue {
  readonly #lines = new Map<number, Turns>();

  /** One whose `signal` aborts leaves the line. */
  run<Result>(
    accountId: number,
    render: () => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const refusal = `${MAX_DOCUMENTS} of your documents are being made already.`;
    const line = this.#lines.get(accountId) ?? new Turns(1, MAX_DOCUMENTS - 1, refusal);
    this.#lines.set(accountId, line);
    return line.run(render, signal);
  }
}
