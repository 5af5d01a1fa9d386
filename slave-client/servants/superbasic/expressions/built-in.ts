// The form that the tables of functions share.
import type { Keyword } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import type { Runtime } from "../runtime.ts";
import type { Value } from "../values.ts";

export interface BuiltIn {
  /** The numbers of arguments that it takes. With none, it has no parentheses. */
  readonly counts: readonly number[];
  readonly cost?: number;
  apply(runtime: Runtime, ...values: Value[]): Value | Task<Value>;
}

export type BuiltIns = Partial<Record<Keyword, BuiltIn>>;

/** A function of one value that needs nothing else. */
export function pure(apply: (value: Value) => Value, cost?: number): BuiltIn {
  return { counts: [1], cost, apply: (_runtime, value) => apply(value) };
}
