// Compiles the interpreter, once, and gives each CPU an instance with a memory of its own.
import { Flag } from "../cpu.ts";
import type { Hardware } from "../cpu.ts";
import { MAIN_PAGE } from "../description/instruction-set.ts";
import { BYTE } from "../description/language.ts";
import { generateInterpreter } from "./interpreter.ts";
import { ADDRESS_SPACE, FLAG_TABLE_LENGTH, FLAG_TABLE_START, STATE_START } from "./layout.ts";

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly execute: (opcode: number) => void;
}

// Every host has this, but only the DOM's and Node's types declare it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Exports };
};

export interface Engine {
  readonly addressSpace: Uint8Array;
  /** Indexed by `Slot`. */
  readonly state: Int32Array;
  /** Runs `opcode`, or the one at PC for OPCODE_AT_PC, and goes on until `remaining` is spent. */
  readonly execute: (opcode: number) => void;
}

function flagsOfByte(byte: number): number {
  let parity: number = Flag.parity;
  for (let rest = byte; rest !== 0; rest >>= 1) {
    parity ^= rest & 1 ? Flag.parity : 0;
  }
  return (byte & (Flag.sign | Flag.y | Flag.x)) | (byte === 0 ? Flag.zero : 0) | parity;
}

const FLAG_TABLE = Uint8Array.from({ length: FLAG_TABLE_LENGTH }, (_, byte) => flagsOfByte(byte));

let interpreter: object | undefined;

export function createEngine(hardware: Hardware): Engine {
  interpreter ??= new WebAssembly.Module(generateInterpreter(MAIN_PAGE));
  const ports = {
    read: (port: number) => hardware.readPort(port) & BYTE,
    write: (port: number, value: number) => hardware.writePort(port, value),
  };
  const { memory, execute } = new WebAssembly.Instance(interpreter, { ports }).exports;
  new Uint8Array(memory.buffer).set(FLAG_TABLE, FLAG_TABLE_START);
  return {
    addressSpace: new Uint8Array(memory.buffer, 0, ADDRESS_SPACE),
    state: new Int32Array(memory.buffer, STATE_START),
    execute,
  };
}
