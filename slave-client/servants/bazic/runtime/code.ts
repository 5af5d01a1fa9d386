// A compiled program: a flat list of small closures. Whatever may have to wait (a key, the disk, a
// user function) is a step of its own, so all that a stopped program needs is its place in the list.
import type { BazicError } from "../errors.ts";

export type Step = () => void;

/** The statement that a step belongs to. */
export interface Origin {
  /** Undefined for a direct statement. */
  readonly line: number | undefined;
  readonly firstStep: number;
}

export interface Name {
  readonly index: number;
  readonly isString: boolean;
}

export interface UserFunction {
  readonly parameters: readonly Name[];
  readonly firstStep: number;
}

export interface Datum {
  /** Undefined for anything that is not a constant. */
  readonly value: number | string | undefined;
  readonly line: number;
}

/** A FOR or a NEXT, as FOR's search for its end sees it. */
export interface LoopMark {
  readonly opens: boolean;
  readonly variable: number | undefined;
  readonly stepAfter: number;
}

export class Code {
  readonly steps: Step[] = [];
  readonly origins: Origin[] = [];
  readonly lineStarts = new Map<number, number>();
  readonly data: Datum[] = [];
  readonly loopMarks: LoopMark[] = [];
  readonly numericFunctions = new Map<number, UserFunction>();
  readonly stringFunctions = new Map<number, UserFunction>();
  /** The errors that lie in wait in statements that could not be compiled. */
  readonly faults: BazicError[] = [];
  /** A fault in the function definitions, which keeps the program from starting. */
  definitionFault: BazicError | undefined;
  /** A direct statement's steps go after the program's. */
  programLength = 0;

  functionsLike(name: Name): Map<number, UserFunction> {
    return name.isString ? this.stringFunctions : this.numericFunctions;
  }
}
