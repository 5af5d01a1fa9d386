// The accumulator, through which USR and machine code pass a value each way.
import type { HostMemory } from "../host.ts";
import { decodeNumber, encodeNumber, Type, type Numeric } from "../values.ts";
import { Address } from "./pointers.ts";

function addressFor(type: number): number {
  return type === Type.double ? Address.doubleAccumulator : Address.accumulator;
}

export function writeAccumulator(memory: HostMemory, number: Numeric): void {
  memory.writeByte(Address.accumulatorType, number.type);
  memory.write(addressFor(number.type), encodeNumber(number));
}

export function pointAccumulatorAt(memory: HostMemory, descriptor: number): void {
  memory.writeByte(Address.accumulatorType, Type.string);
  memory.writeWord(Address.accumulator, descriptor);
}

export function holdsString(memory: HostMemory): boolean {
  return memory.readByte(Address.accumulatorType) === Type.string;
}

/** For a string, this is the address of its descriptor. */
export function readAccumulator(memory: HostMemory): Numeric {
  const code = memory.readByte(Address.accumulatorType);
  const type = code === Type.single || code === Type.double ? code : Type.integer;
  return decodeNumber(type, memory.bytes, addressFor(type));
}
