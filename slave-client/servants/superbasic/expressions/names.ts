// Variables' names. Only two characters count, and the type is part of the name.
import { fail } from "../errors.ts";
import { Address } from "../memory/pointers.ts";
import { FUNCTION_MARK, type Name } from "../memory/variables.ts";
import type { Runtime } from "../runtime.ts";
import { Char, isDigit, isLetter } from "../text-cursor.ts";
import { Type } from "../values.ts";

const TYPES_BY_SUFFIX: ReadonlyMap<number, Type> = new Map([
  [Char.percent, Type.integer],
  [Char.dollar, Type.string],
  [Char.exclamation, Type.single],
  [Char.hash, Type.double],
]);

function defaultType({ memory }: Runtime, letter: number): Type {
  const code = memory.readByte(Address.letterTypes + letter - Char.a);
  return code === Type.integer || code === Type.string || code === Type.double ? code : Type.single;
}

export function takeName(runtime: Runtime): Name {
  const { text } = runtime;
  const first = isLetter(text.peek()) ? text.take() : fail("syntax");
  let second = 0;
  let next = text.peek();
  while (isLetter(next) || isDigit(next)) {
    second ||= next;
    text.take();
    next = text.peek();
  }
  const type = TYPES_BY_SUFFIX.get(next);
  if (type) {
    text.take();
  }
  return { letters: (first << 8) | second, type: type ?? defaultType(runtime, first) };
}

/** After FN. */
export function takeFunctionName(runtime: Runtime): Name {
  const { letters, type } = takeName(runtime);
  return { letters: letters | FUNCTION_MARK, type };
}

/** With its type's suffix. */
export function formatName({ letters, type }: Name): string {
  const [suffix = 0] = [...TYPES_BY_SUFFIX].find((entry) => entry[1] === type) ?? [];
  return String.fromCharCode(letters >> 8, letters & 0xff, suffix).replaceAll("\0", "");
}
