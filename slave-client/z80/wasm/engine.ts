// One CPU's WebAssembly: its memory, and its instances of the interpreter, which all CPUs share.
import { Flag } from "../cpu.ts";
import type { Hardware } from "../cpu.ts";
import { BYTE } from "../description/language.ts";
import { generateLoop, generatePage, PREFIXED_PAGE_COUNT } from "./interpreter.ts";
import {
  ADDRESS_SPACE,
  ARRIVALS_START,
  FLAG_TABLE_LENGTH,
  FLAG_TABLE_START,
  MARKS_START,
  MEMORY_PAGES,
  STATE_START,
} from "./layout.ts";

type WasmFunction = (...parameters: number[]) => void;

interface Exports {
  readonly run: WasmFunction;
  readonly loadPage: WasmFunction;
}

// Every host has this, but only the DOM's and Node's types declare it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Exports };
  Memory: new (limits: object) => { readonly buffer: ArrayBuffer };
  Table: new (limits: object) => { set(slot: number, value: WasmFunction): void };
};

export interface Engine {
  readonly addressSpace: Uint8Array;
  readonly marks: Uint8Array;
  readonly arrivals: Int32Array;
  /** Indexed by `Slot`. */
  readonly state: Int32Array;
  /**
   * Runs `opcode`, or the one at PC for OPCODE_AT_PC, and goes on until `remaining` is spent or a
   * jump leads into translated code.
   */
  readonly interpret: (opcode: number) => void;
  /** Compiles another module that works on this CPU, and returns its function. */
  link(module: Uint8Array): () => void;
}

function flagsOfByte(byte: number): number {
  let parity: number = Flag.parity;
  for (let rest = byte; rest !== 0; rest >>= 1) {
    parity ^= rest & 1 ? Flag.parity : 0;
  }
  return (byte & (Flag.sign | Flag.y | Flag.x)) | (byte === 0 ? Flag.zero : 0) | parity;
}

const FLAG_TABLE = Uint8Array.from({ length: FLAG_TABLE_LENGTH }, (_, byte) => flagsOfByte(byte));

let loopModule: object | undefined;
const pageModules: object[] = [];

export function createEngine(hardware: Hardware): Engine {
  const memory = new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES });
  const table = new WebAssembly.Table({ element: "anyfunc", initial: PREFIXED_PAGE_COUNT });
  const cpu = {
    memory,
    table,
    readPort: (port: number) => hardware.readPort(port) & BYTE,
    writePort: (port: number, value: number) => hardware.writePort(port, value),
    loadPage(indexAddress: number, slot: number): void {
      const { run } = instantiate(
        (pageModules[slot] ??= new WebAssembly.Module(generatePage(slot))),
      );
      table.set(slot, run);
      run(indexAddress, slot);
    },
  };

  function instantiate(module: object): Exports {
    return new WebAssembly.Instance(module, { cpu }).exports;
  }

  const loop = instantiate((loopModule ??= new WebAssembly.Module(generateLoop())));
  for (let slot = 0; slot < PREFIXED_PAGE_COUNT; slot++) {
    table.set(slot, loop.loadPage);
  }
  new Uint8Array(memory.buffer).set(FLAG_TABLE, FLAG_TABLE_START);
  return {
    addressSpace: new Uint8Array(memory.buffer, 0, ADDRESS_SPACE),
    marks: new Uint8Array(memory.buffer, MARKS_START, ADDRESS_SPACE),
    arrivals: new Int32Array(memory.buffer, ARRIVALS_START, ADDRESS_SPACE),
    state: new Int32Array(memory.buffer, STATE_START),
    interpret: loop.run,
    link: (module) => instantiate(new WebAssembly.Module(module)).run,
  };
}
