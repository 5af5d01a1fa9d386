// Variables, array elements and substrings, to read or to assign.
import { fail, whole } from "../errors.ts";
import { elementIndex } from "../runtime/variables.ts";
import type { Value } from "./builder.ts";
import type { Context } from "./context.ts";

type Subscripts = (() => number)[];

export interface Reference {
  readonly name: number;
  readonly isString: boolean;
  readonly subscripts: Value<number>[];
}

export function reference(context: Context): Reference {
  const { scanner } = context;
  const { index, isString } = scanner.name();
  const subscripts =
    scanner.peek() === "("
      ? scanner.inParentheses(() => scanner.list(() => context.numericExpression()))
      : [];
  return isString && subscripts.length > 2 ? fail("SYNTAX") : { name: index, isString, subscripts };
}

export function numericReference(context: Context): Reference {
  const target = reference(context);
  return target.isString ? fail("SYNTAX") : target;
}

export function numberAt({ build, runtime }: Context, source: Reference): Value<number> {
  const { name } = source;
  const { variables } = runtime;
  const { numbers } = variables;
  return build.derive(source.subscripts, (...subscripts: Subscripts) => {
    if (subscripts.length === 0) {
      return () => numbers[name] as number;
    }
    return () => {
      const array = variables.array(name);
      return array.elements[elementIndex(array, subscripts)] as number;
    };
  });
}

export function stringAt({ build, runtime }: Context, source: Reference): Value<string> {
  const { name } = source;
  const { variables } = runtime;
  return build.derive(source.subscripts, (...[first, last]: Subscripts) =>
    first
      ? () => variables.string(name).part(first(), last?.())
      : () => variables.string(name).text,
  );
}

export function addressOf({ build, runtime }: Context, source: Reference): Value<number> {
  const { name } = source;
  const { variables, addresses } = runtime;
  return build.derive(source.subscripts, (...subscripts: Subscripts) => () => {
    if (source.isString) {
      const variable = variables.string(name);
      const position = whole(subscripts[0]?.() ?? 1, variable.capacity) || fail("OUT OF BOUNDS");
      return addresses.ofString(variable) + position - 1;
    }
    if (subscripts.length === 0) {
      return addresses.ofNumbers(name, variables.numbers.subarray(name, name + 1), 0);
    }
    const array = variables.array(name);
    return addresses.ofNumbers(array, array.elements, elementIndex(array, subscripts));
  });
}

/** Lays down a step that has the target's subscripts and then the value. */
function assignment<Result>(
  { build }: Context,
  target: Reference,
  value: Value<Result>,
  make: (subscripts: Subscripts, get: () => Result) => () => void,
): void {
  build.step<unknown[]>([...target.subscripts, value], (...getters) =>
    make(getters.slice(0, -1) as Subscripts, getters.at(-1) as () => Result),
  );
}

export function assignNumber(context: Context, target: Reference, value: Value<number>): void {
  const { name } = target;
  const { variables } = context.runtime;
  const { numbers } = variables;
  assignment(context, target, value, (subscripts, get) => {
    if (subscripts.length === 0) {
      return () => {
        numbers[name] = get();
      };
    }
    return () => {
      const array = variables.array(name);
      array.elements[elementIndex(array, subscripts)] = get();
    };
  });
}

export function assignString(context: Context, target: Reference, value: Value<string>): void {
  const { name } = target;
  const { variables } = context.runtime;
  assignment(context, target, value, ([first, last], get) =>
    first
      ? () => variables.string(name).assignPart(get(), first(), last?.())
      : () => variables.string(name).assign(get()),
  );
}

/** Reads a variable, and assigns to it whichever value is of its kind. */
export function assignEither(
  context: Context,
  number: () => Value<number>,
  string: () => Value<string>,
): void {
  const target = reference(context);
  if (target.isString) {
    assignString(context, target, string());
  } else {
    assignNumber(context, target, number());
  }
}
