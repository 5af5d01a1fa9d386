// The ROM's arithmetic, done by SUPERBASIC's. Numbers are in the accumulator, and the other operand
// is in DE and HL (integers), BCDE (single precision) or at 4127H (double precision).
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { returnInA, type ResidentRoutine, type Session } from "../../multidos/index.ts";
import { Meter } from "../costs.ts";
import { BasicError, fail } from "../errors.ts";
import { readAccumulator, writeAccumulator } from "../memory/accumulator.ts";
import { Address } from "../memory/pointers.ts";
import { random } from "../memory/random.ts";
import * as arithmetic from "../numbers/arithmetic.ts";
import { formatNumber } from "../numbers/format.ts";
import { takeSignedNumber } from "../numbers/parse.ts";
import { TextCursor } from "../text-cursor.ts";
import {
  asDouble,
  asNumeric,
  asSingle,
  decodeNumber,
  double,
  integer,
  signOf,
  single,
  Type,
  type Numeric,
  type Value,
} from "../values.ts";

const SECOND_DOUBLE = 0x4127;
const TEXT_BUFFER = 0x4130;
const WORD_DIGITS = 5;

type Operands = (session: Session) => [left: Numeric, right: Numeric];

function bytesInRegisters({ machine: { registers } }: Session): Uint8Array {
  return Uint8Array.of(registers.e, registers.d, registers.c, registers.b);
}

function singleInAccumulator({ memory }: Session): Numeric {
  return decodeNumber(Type.single, memory.bytes, Address.accumulator);
}

const INTEGERS: Operands = ({ machine: { registers } }) => [
  integer(registers.de),
  integer(registers.hl),
];
const SINGLES: Operands = (session) => [
  decodeNumber(Type.single, bytesInRegisters(session), 0),
  singleInAccumulator(session),
];
const DOUBLES: Operands = ({ memory }) => [
  decodeNumber(Type.double, memory.bytes, Address.doubleAccumulator),
  decodeNumber(Type.double, memory.bytes, SECOND_DOUBLE),
];

/** An integer result is in HL as well. An error ends the program, as it would end one in BASIC. */
function giving(compute: (session: Session) => Value): ResidentRoutine {
  return function* (session): Task<void> {
    const { machine, memory, console, at } = session;
    try {
      const result = asNumeric(compute(session));
      writeAccumulator(memory, result);
      if (result.type === Type.integer) {
        machine.registers.hl = result.value;
      }
    } catch (error) {
      if (!(error instanceof BasicError)) {
        throw error;
      }
      yield* console.printLine(error.message);
      machine.jump(at.ABORT);
    }
  };
}

function binary(
  operands: Operands,
  operate: (left: Value, right: Value) => Value,
): ResidentRoutine {
  return giving((session) => operate(...operands(session)));
}

function unary(operate: (value: Value) => Value): ResidentRoutine {
  return giving(({ memory }) => operate(readAccumulator(memory)));
}

function series(compute: (value: number) => number): ResidentRoutine {
  return giving((session) => {
    const result = compute(asSingle(singleInAccumulator(session)));
    return Number.isNaN(result) || result === -Infinity ? fail("illegalCall") : single(result);
  });
}

/** A is -1, 0 or 1, with the flags to match. */
function comparing(operands: Operands, order: 1 | -1): ResidentRoutine {
  return (session) => {
    const sign = Math.sign(arithmetic.compare(...operands(session))) * order;
    returnInA(session.machine, sign);
    session.machine.setFlag("sign", sign < 0);
    session.machine.setFlag("carry", sign < 0);
  };
}

/** HL ends at the first character that is no part of the number. */
function reading(isDouble: boolean): ResidentRoutine {
  return function* (session): Task<void> {
    const text = new TextCursor(session.memory.bytes);
    text.address = session.machine.registers.hl;
    yield* giving(() => takeSignedNumber(text, new Meter(), isDouble))(session) ?? [];
    session.machine.registers.hl = text.address;
  };
}

function writeText({ machine, memory }: Session): void {
  const text = formatNumber(readAccumulator(memory));
  memory.write(TEXT_BUFFER, bytesOf(`${text}\0`));
  Object.assign(machine.registers, { hl: TEXT_BUFFER, de: TEXT_BUFFER + text.length });
}

/** The integer in the accumulator, as five digits at HL. HL ends at the zero after them. */
function writeDigits({ machine: { registers }, memory }: Session): void {
  const digits = String(memory.readWord(Address.accumulator)).padStart(WORD_DIGITS, "0");
  memory.write(registers.hl, bytesOf(`${digits}\0`));
  registers.hl += WORD_DIGITS;
  // B and C count down to a point and a comma. The ZEUS assembler relies on where C ends.
  registers.b -= WORD_DIGITS + 1;
  registers.c -= WORD_DIGITS + 1;
}

/** RST 20H: minus for an integer, zero for a string, odd parity for a single, no carry for a double. */
function testType({ machine, memory }: Session): void {
  const type = memory.readByte(Address.accumulatorType);
  returnInA(machine, type - Type.string);
  machine.setFlag("sign", type === Type.integer);
  machine.setFlag("parity", type !== Type.single);
  machine.setFlag("carry", type !== Type.double);
}

function loadRegisters({ machine: { registers }, memory }: Session, address: number): void {
  registers.de = memory.readWord(address);
  registers.bc = memory.readWord(address + 2);
  registers.hl = address + Type.single;
}

function storeRegisters(session: Session): void {
  session.memory.write(Address.accumulator, bytesInRegisters(session));
}

/** It goes beneath the return address, to be popped into BC and then DE. */
function pushAccumulator({ machine: { registers }, memory }: Session): void {
  const returnAddress = memory.readWord(registers.sp);
  registers.sp -= Type.single;
  memory.writeWord(registers.sp, returnAddress);
  memory.writeWord(registers.sp + 2, memory.readWord(Address.accumulator + 2));
  memory.writeWord(registers.sp + 4, memory.readWord(Address.accumulator));
}

function settingType(type: Type): ResidentRoutine {
  return ({ memory }) => memory.writeByte(Address.accumulatorType, type);
}

export const NUMBER_ENTRIES: Readonly<Record<number, ResidentRoutine>> = {
  0x0bd2: binary(INTEGERS, arithmetic.add),
  0x0bc7: binary(INTEGERS, arithmetic.subtract),
  0x0bf2: binary(INTEGERS, arithmetic.multiply),
  0x2490: binary(INTEGERS, arithmetic.divide),
  0x0a39: comparing(INTEGERS, -1),
  0x0716: binary(SINGLES, arithmetic.add),
  0x0713: binary(SINGLES, arithmetic.subtract),
  0x0847: binary(SINGLES, arithmetic.multiply),
  0x08a2: binary(SINGLES, arithmetic.divide),
  0x0a0c: comparing(SINGLES, -1),
  0x0c77: binary(DOUBLES, arithmetic.add),
  0x0c70: binary(DOUBLES, arithmetic.subtract),
  0x0da1: binary(DOUBLES, arithmetic.multiply),
  0x0de5: binary(DOUBLES, arithmetic.divide),

  0x0977: unary(arithmetic.absolute),
  0x098a: unary((value) => integer(signOf(value))),
  0x0b26: unary(arithmetic.truncate),
  0x0b37: unary(arithmetic.floor),
  0x0ab1: unary((value) => single(asSingle(value))),
  0x0adb: unary((value) => double(asDouble(value))),
  0x0809: series(Math.log),
  0x1439: series(Math.exp),
  0x1541: series(Math.cos),
  0x1547: series(Math.sin),
  0x15a8: series(Math.tan),
  0x15bd: series(Math.atan),
  0x13e7: giving(({ memory }) => arithmetic.power(readAccumulator(memory), single(0.5))),
  0x14c9: giving(({ memory }) => random(memory, readAccumulator(memory))),
  0x01d3: ({ machine, memory }) => memory.writeByte(Address.randomSeed + 1, machine.registers.r),

  0x09a4: pushAccumulator,
  0x09b1: (session) => {
    loadRegisters(session, session.machine.registers.hl);
    storeRegisters(session);
  },
  0x09b4: storeRegisters,
  0x09bf: (session) => loadRegisters(session, Address.accumulator),
  0x09c2: (session) => loadRegisters(session, session.machine.registers.hl),
  0x09cb: ({ machine: { registers }, memory }) => {
    memory.write(registers.hl, memory.read(Address.accumulator, Type.single));
    registers.hl += Type.single;
  },
  0x0a9d: settingType(Type.integer),
  0x0aef: settingType(Type.single),
  0x25d9: testType,
  0x0e65: reading(true),
  0x0e6c: reading(false),
  0x0fbd: writeText,
  0x132f: writeDigits,
};
