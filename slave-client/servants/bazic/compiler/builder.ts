// Puts values together, and lays down steps. A value is a plain closure, so most statements are one
// step. Any part of a value that has to wait becomes an earlier step that leaves a temporary.
import type { Task } from "#task";
import type { Code, Origin, Step } from "../runtime/code.ts";
import type { Runtime } from "../runtime/runtime.ts";

export interface Value<Result> {
  /** The steps that must have run before `get` is called. */
  readonly before: readonly Step[];
  readonly get: () => Result;
  readonly isLookUp?: boolean;
}

/** A channel or device by a number that is kept. As a temporary it would hold up checkpoints. */
export function lookedUp<Result>(get: () => Result): Value<Result> {
  return { before: [], get, isLookUp: true };
}

type Values<Results extends unknown[]> = { [Index in keyof Results]: Value<Results[Index]> };
type Getters<Results extends unknown[]> = { [Index in keyof Results]: () => Results[Index] };

/** A place in the code that is not known yet when a jump to it is laid down. */
export interface Label {
  step: number;
}

export function computed<Result>(get: () => Result): Value<Result> {
  return { before: [], get };
}

export function constant<Result>(value: Result): Value<Result> {
  return computed(() => value);
}

function resultsOf<Results extends unknown[]>(getters: Getters<Results>): Results {
  return getters.map((get) => get()) as Results;
}

export class Builder {
  readonly #runtime: Runtime;
  readonly #code: Code;
  #origin: Origin = { line: undefined, firstStep: 0 };
  #slotsInUse = 0;

  constructor(runtime: Runtime, code: Code) {
    this.#runtime = runtime;
    this.#code = code;
  }

  /** The place of the next step. */
  get here(): number {
    return this.#code.steps.length;
  }

  beginStatement(line: number | undefined): void {
    this.#origin = { line, firstStep: this.here };
    this.#slotsInUse = 0;
  }

  emit(step: Step): void {
    this.#code.steps.push(step);
    this.#code.origins.push(this.#origin);
  }

  emitJump(label: Label): void {
    const runtime = this.#runtime;
    this.emit(() => {
      runtime.nextStep = label.step;
    });
  }

  newSlot(): number {
    return this.#slotsInUse++;
  }

  temporary<Result>(slot: number, before: readonly Step[]): Value<Result> {
    const runtime = this.#runtime;
    return { before, get: () => runtime.temporaries[slot] as Result };
  }

  /** A value made from others. `make` is called once, now, with their getters. */
  derive<Results extends unknown[], Result>(
    values: [...Values<Results>],
    make: (...getters: Getters<Results>) => () => Result,
  ): Value<Result> {
    const lastToWait = values.findLastIndex((value) => value.before.length > 0);
    // Left to right: what stands before a call is worked out before the call can change it.
    const ordered = values.map((value, index) =>
      index < lastToWait && !value.isLookUp ? this.#held(value) : value,
    );
    const getters = ordered.map((value) => value.get) as Getters<Results>;
    return { before: ordered.flatMap((value) => value.before), get: make(...getters) };
  }

  /** Like `derive`, where speed does not matter. */
  apply<Results extends unknown[], Result>(
    values: [...Values<Results>],
    calculate: (...results: Results) => Result,
  ): Value<Result> {
    return this.derive<Results, Result>(values, (...getters) => {
      return () => calculate(...resultsOf<Results>(getters));
    });
  }

  /** A value that takes time to get. */
  awaited<Results extends unknown[], Result>(
    values: [...Values<Results>],
    start: (...results: Results) => Task<Result>,
  ): Value<Result> {
    const runtime = this.#runtime;
    const slot = this.newSlot();
    const { before, get } = this.apply<Results, Task<Result>>(values, start);
    function* keepResult(): Task<void> {
      const result = yield* get();
      runtime.temporaries[slot] = result;
    }
    return this.temporary(slot, [...before, () => runtime.waitFor(keepResult())]);
  }

  /** Lays down the step that `make` gives. */
  step<Results extends unknown[]>(
    values: [...Values<Results>],
    make: (...getters: Getters<Results>) => Step,
  ): void {
    const { before, get } = this.derive<Results, void>(values, make);
    [...before, get].forEach((step) => this.emit(step));
  }

  /** Like `step`, where speed does not matter. */
  action<Results extends unknown[]>(
    values: [...Values<Results>],
    act: (...results: Results) => void,
  ): void {
    this.step([this.apply<Results, void>(values, act)], (run) => run);
  }

  /** An action that takes time. */
  task<Results extends unknown[]>(
    values: [...Values<Results>],
    start: (...results: Results) => Task<void>,
  ): void {
    this.action<Results>(values, (...results) => this.#runtime.waitFor(start(...results)));
  }

  /** Works a value out here, once, for the rest of the statement. */
  keep<Result>(value: Value<Result>): Value<Result> {
    const { before, get } = this.#held(value);
    before.forEach((step) => this.emit(step));
    return computed(get);
  }

  #held<Result>({ before, get }: Value<Result>): Value<Result> {
    const runtime = this.#runtime;
    const slot = this.newSlot();
    const hold = (): void => {
      runtime.temporaries[slot] = get();
    };
    return this.temporary(slot, [...before, hold]);
  }
}
