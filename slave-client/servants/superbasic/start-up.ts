// The BASIC command's arguments, and the memory that they lay out.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import { bytesOf, textOf } from "#protocol";
import { fail } from "./errors.ts";
import { BUFFER_SIZE, MAX_BUFFERS } from "./files/buffers.ts";
import { Address, STACK_MARGIN } from "./memory/pointers.ts";
import type { Runtime } from "./runtime.ts";

export interface StartOptions {
  readonly bufferCount: number;
  readonly bufferSize: number;
  /** The first address that BASIC must leave alone. */
  readonly protectedFrom: number;
  readonly command: string;
}

const DEFAULT_BUFFERS = 3;
const FIRST_STRING_SPACE = 50;
const ADDRESS_SPACE = 0x10000;
const JP = 0xc3;
/** Shows BASIC * that no other program has used the memory since. */
const SIGNATURE = "SUPERBASIC";

/** `[ff[V]][,mm][,command]`. A first number above 15 is the address. */
export function parseStartOptions(text: string): StartOptions {
  const pattern = /^ *(?:(\d{1,2}) *(V)? *(?:,|$)|(V) *(?:,|$)|,)? *(?:(\d+) *(?:,|$)|,)?(.*)$/is;
  const [, count, flag, flagAlone, address, command = ""] = pattern.exec(text) ?? [];
  const bufferCount = Number(count ?? DEFAULT_BUFFERS);
  const protectedFrom = Number(address ?? ADDRESS_SPACE);
  if (bufferCount > MAX_BUFFERS) {
    fail("illegalCall", `There can be at most ${MAX_BUFFERS} file buffers`);
  }
  if (protectedFrom > ADDRESS_SPACE) {
    fail("illegalCall", `Memory ends at ${ADDRESS_SPACE - 1}`);
  }
  const bufferSize = (flag ?? flagAlone) ? BUFFER_SIZE.variable : BUFFER_SIZE.plain;
  return { bufferCount, bufferSize, protectedFrom, command: command.trim() };
}

export function layOutMemory(
  runtime: Runtime,
  { bufferCount, bufferSize, protectedFrom }: StartOptions,
  lines: readonly ProgramLine[] = [],
): void {
  const { memory, pointers, program, host } = runtime;
  const programStart = Address.fileBuffers + bufferCount * bufferSize + 1;
  const top = Math.min(host.topOfMemory, protectedFrom - 1);
  if (programStart + FIRST_STRING_SPACE + 2 * STACK_MARGIN > top) {
    fail("outOfMemory");
  }
  memory.fill(Address.firstPointer, Address.afterPointers - Address.firstPointer, 0);
  memory.fill(Address.signature, Address.toolExpression - Address.signature, 0);
  memory.write(Address.signature, bytesOf(SIGNATURE));
  memory.writeByte(Address.usrExit, JP);
  memory.writeByte(Address.bufferCount, bufferCount);
  pointers.bufferSize = bufferSize;
  pointers.inputBuffer = Address.directStatement;
  pointers.programStart = programStart;
  pointers.top = top;
  pointers.stackTop = top - FIRST_STRING_SPACE;
  program.checkRoomFor(lines);
  program.store(lines);
  runtime.clearVariables();
}

/** Whether memory is still as BASIC left it. */
export function isIntact({ memory, pointers }: Runtime): boolean {
  const { programStart, variables, arrays, free, stack, stackTop, nextString, top } = pointers;
  const order = [programStart, variables, arrays, free, stack, stackTop, nextString, top];
  return (
    textOf(memory.read(Address.signature, SIGNATURE.length)) === SIGNATURE &&
    order.every((address, index) => address >= (order[index - 1] ?? Address.fileBuffers))
  );
}

/** The program that any BASIC has left behind, if each of its links leads to the next line. */
export function programLeftInMemory({ program, memory }: Runtime): ProgramLine[] {
  const lines = program.lines();
  const isWhole = program.addresses().every((address, index) => {
    const next = address + LINE_HEADER_SIZE + (lines[index]?.body.length ?? 0) + 1;
    return memory.readWord(address) === next;
  });
  return isWhole ? lines : [];
}
