// A thread of a `ThreadPool`: it answers one call at a time.
import { parentPort } from "node:worker_threads";
import { failureOf, largeBuffersIn, type Call, type Outcome } from "./messages.ts";

type Exports = Record<string, ((...parameters: unknown[]) => unknown) | undefined>;

async function answer({ moduleUrl, name, parameters }: Call): Promise<void> {
  try {
    const exports = (await import(moduleUrl)) as Exports;
    const outcome: Outcome = { result: await exports[name]?.(...parameters) };
    parentPort?.postMessage(outcome, largeBuffersIn(outcome));
  } catch (error) {
    parentPort?.postMessage({ failure: failureOf(error) } satisfies Outcome);
  }
}

parentPort?.on("message", (call: Call) => void answer(call));
