// The stack, and the ways to leave a line of instructions.
import { wordAt } from "./language.ts";
import type { Effect, Place, Value } from "./language.ts";
import { PC, SP, WZ } from "./state.ts";

export const topOfStack = wordAt(SP);

export function push(source: Place): Effect {
  return [SP.set(SP.minus(2)), topOfStack.set(source)];
}

export function pop(target: Place): Effect {
  return [target.set(topOfStack), SP.set(SP.plus(2))];
}

export function jump(address: Value): Effect {
  return [PC.set(address), WZ.set(PC)];
}

export function call(address: Value): Effect {
  return [push(PC), jump(address)];
}

export const returnToCaller: Effect = [pop(PC), WZ.set(PC)];
