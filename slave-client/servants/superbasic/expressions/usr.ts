// USR. The routine finds the argument in the accumulator, and may leave another value there.
import type { Task } from "#task";
import { fail } from "../errors.ts";
import {
  holdsString,
  pointAccumulatorAt,
  readAccumulator,
  writeAccumulator,
} from "../memory/accumulator.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime } from "../runtime.ts";
import { Char, isDigit, type TextCursor } from "../text-cursor.ts";
import { asAddress, Type, type Text, type Value } from "../values.ts";

const RET = 0xc9;

/** After USR: the address of the word that DEFUSR sets for the digit that follows, or for 0. */
export function takeUsrSlot(text: TextCursor): number {
  return Address.usrTable + 2 * (isDigit(text.peek()) ? text.take() - Char.zero : 0);
}

/** A Level II program pokes its routine's address into 16526, and has no DEFUSR. */
function entryOf({ memory, pointers, isLevel2 }: Runtime, slot: number): number {
  const defined = memory.readWord(slot);
  const usesPokedEntry = isLevel2 || memory.readByte(Address.usrExit) === RET;
  if (!usesPokedEntry && (defined !== 0 || slot !== Address.usrTable)) {
    pointers.usrEntry = defined;
  }
  return pointers.usrEntry || fail("illegalCall");
}

function passString({ memory, strings }: Runtime, { value, address }: Text): void {
  if (address === undefined) {
    strings.store(Address.spareDescriptor, value);
  } else {
    strings.point(Address.spareDescriptor, value.length, address);
  }
  pointAccumulatorAt(memory, Address.spareDescriptor);
}

export function* callUsr(runtime: Runtime, slot: number, argument: Value): Task<Value> {
  const { memory, strings } = runtime;
  const entry = entryOf(runtime, slot);
  if (argument.type === Type.string) {
    passString(runtime, argument);
  } else {
    writeAccumulator(memory, argument);
  }
  yield* runtime.call(entry, {
    a: argument.type,
    de: Address.spareDescriptor,
    hl: Address.accumulator,
  });
  const result = readAccumulator(memory);
  return holdsString(memory) ? strings.read(asAddress(result)) : result;
}
