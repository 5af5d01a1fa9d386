// What the compilers of statements and functions work with.
import type { ErrorKind } from "../errors.ts";
import type { Code } from "../runtime/code.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Builder, Label, Value } from "./builder.ts";
import type { Scanner } from "./scanner.ts";

export interface Context {
  readonly runtime: Runtime;
  readonly code: Code;
  readonly build: Builder;
  readonly scanner: Scanner;
  /** Undefined for a direct statement. */
  readonly line: number | undefined;
  readonly followingLine: number | undefined;
  /** Where the following line starts. */
  readonly lineEnd: Label;
  /** Whether the statement comes after THEN or ELSE. */
  readonly isConditional: boolean;
  /** Where to go on after each multi-line DEF that has had no FNEND yet. */
  readonly openDefinitions: { readonly end: Label; readonly line: number | undefined }[];
  numericExpression(): Value<number>;
  stringExpression(): Value<string>;
  /** The one statement, or line number, that THEN or ELSE governs. */
  branch(): void;
  /** A fault in `compile` becomes a step, so that it is reported only if it is reached. */
  attempt(compile: () => void): void;
  /** For the few faults that are reported before the first line runs. */
  refuseToStart(kind: ErrorKind): void;
}

/** Compiles what follows the statement's keyword. */
export type Statement = (context: Context) => void;
export type Statements = Readonly<Record<string, Statement>>;
