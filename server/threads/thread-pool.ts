// Long work that needs nothing of the master's runs on other threads, each with a heap of its own.
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { RefusedError } from "#disk-store/formats/errors";
import { PACKAGE_ROOT } from "../package-root.ts";
import { errorOf, largeBuffersIn, type Call, type Outcome } from "./messages.ts";
import { Turns } from "./turns.ts";

/** One long call leaves a thread for everyone else. */
const THREADS = 2;
/** Each is a request that is waiting, and so is bounded by the limits on those too. */
const MAX_WAITING_CALLS = 256;
const HEAP_MEGABYTES = 256;
/** Many times what the largest input takes. Only a fault can run so long. */
const MAX_CALL_MINUTES = 5;
/** A thread that has had nothing to do for this long gives its memory back. */
const IDLE_MS = 10_000;

const IS_RUN_FROM_SOURCE = import.meta.url.endsWith(".ts");

function urlOf(path: string): string {
  const file = IS_RUN_FROM_SOURCE ? `${path}.ts` : `dist/${path}.js`;
  return pathToFileURL(join(PACKAGE_ROOT, file)).href;
}

function startThread(): Worker {
  const main = urlOf("server/threads/thread-main");
  const options = { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES } };
  if (!IS_RUN_FROM_SOURCE) {
    return new Worker(new URL(main), options);
  }
  // A thread does not inherit its parent's loader of TypeScript.
  const loading = `import("tsx/esm/api").then((tsx) => tsx.register() && import(${JSON.stringify(main)}))`;
  return new Worker(loading, { ...options, eval: true });
}

function explain(error: unknown, deadline: AbortSignal, minutes: number): unknown {
  if ((error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY") {
    return new RefusedError(
      "invalid",
      `That takes more memory than the limit, ${HEAP_MEGABYTES} MB.`,
    );
  }
  return deadline.aborted
    ? new RefusedError("invalid", `That takes longer than the limit, ${minutes} minutes.`)
    : error;
}

type AnyFunction = (...parameters: never[]) => unknown;

/** The functions of one module. Their parameters and results are plain data. */
export class ThreadPool<Module extends Record<keyof Module, AnyFunction>> {
  readonly #path: string;
  readonly #mostMinutes: number;
  readonly #turns = new Turns(THREADS, MAX_WAITING_CALLS);
  /** With the timer that ends each. */
  readonly #idle = new Map<Worker, NodeJS.Timeout>();

  /** `path` is the module's, from the package's root and without its extension. */
  constructor(path: string, mostMinutes = MAX_CALL_MINUTES) {
    this.#mostMinutes = mostMinutes;
    this.#path = path;
  }

  /**
   * A byte array of 64K or more is moved to the thread, and is empty here afterwards.
   * When `signal` aborts, the work stops at once.
   */
  async call<Name extends keyof Module & string>(
    name: Name,
    parameters: Parameters<Module[Name]>,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Module[Name]>>> {
    const call = { moduleUrl: urlOf(this.#path), name, parameters };
    const outcome = await this.#turns.run(() => this.#ask(call, signal), signal);
    if ("failure" in outcome) {
      throw errorOf(outcome.failure);
    }
    return outcome.result as Awaited<ReturnType<Module[Name]>>;
  }

  async #ask(call: Call, abandoned: AbortSignal | undefined): Promise<Outcome> {
    const thread = this.#takeThread();
    const deadline = AbortSignal.timeout(this.#mostMinutes * 60_000);
    const signal = abandoned ? AbortSignal.any([abandoned, deadline]) : deadline;
    try {
      thread.postMessage(call, largeBuffersIn(call));
      const [outcome] = (await once(thread, "message", { signal })) as [Outcome];
      this.#rest(thread);
      return outcome;
    } catch (error) {
      // Whatever files it was writing can be removed once it has ended.
      await thread.terminate();
      throw abandoned?.aborted ? abandoned.reason : explain(error, deadline, this.#mostMinutes);
    }
  }

  #takeThread(): Worker {
    for (const [thread, timer] of this.#idle) {
      clearTimeout(timer);
      this.#idle.delete(thread);
      thread.ref();
      return thread;
    }
    const thread = startThread();
    // A call hears of its thread's failure by itself. One that fails while idle is only forgotten.
    return thread.on("error", () => this.#idle.delete(thread));
  }

  #rest(thread: Worker): void {
    const end = (): void => {
      this.#idle.delete(thread);
      void thread.terminate();
    };
    this.#idle.set(thread, setTimeout(end, IDLE_MS).unref());
    thread.unref();
  }
}
