// The latest system calls and FIFO commands, in the order in which they happened.
import type { Frame } from "#protocol";
import type { Request } from "../board/master-link.ts";
import type { Executive } from "../executive/executive.ts";
import { describeAnswer, describeCommand, describeReturn } from "./descriptions.ts";
import type { TraceEntry } from "./view.ts";

/** Enough for a small program from its loading to its end. Older entries are dropped. */
export const MAX_TRACE_ENTRIES = 200;

export class Trace {
  entries: TraceEntry[] = [];
  /** What the last entry was, if more like it may be counted with it. */
  #run: string | undefined;

  clear(): void {
    this.entries = [];
    this.#run = undefined;
  }

  /** Returns what notes the call's return. */
  noteCall(executive: Executive, text: string): () => void {
    const servant = executive.servant?.name ?? "executive";
    this.#add({ kind: "call", route: `program → ${servant}`, text, more: 0 });
    return () => {
      const text = describeReturn(executive);
      this.#add({ kind: "return", route: `${servant} → program`, text, more: 0 });
    };
  }

  noteCommand(request: Request): void {
    const text = describeCommand(request);
    const run = text.replace(/, sector \d+$/, "");
    this.#add({ kind: "command", route: "slave → master", text, more: 0 }, run);
  }

  noteAnswer(answer: Frame): void {
    const text = describeAnswer(answer);
    this.#add({ kind: "answer", route: "master → slave", text, more: 0 }, text);
  }

  #add(entry: TraceEntry, run?: string): void {
    const first = run !== undefined && run === this.#run ? this.entries.pop() : undefined;
    this.#run = run;
    if (this.entries.push(first ? { ...first, more: first.more + 1 } : entry) > MAX_TRACE_ENTRIES) {
      this.entries.shift();
    }
  }
}
