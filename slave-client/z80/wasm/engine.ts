// One CPU's WebAssembly: its memory, and its instances of the interpreter, which all CPUs share.
import { Flag } from "../cpu.ts";
import type { Hardware, MemoryMap } from "../cpu.ts";
import { BYTE } from "../description/language.ts";
import { generateLoop, generatePage, PREFIXED_PAGE_COUNT } from "./interpreter.ts";
import {
  ADDRESS_SPACE,
  ARRIVALS_START,
  FLAG_TABLE_LENGTH,
  FLAG_TABLE_START,
  MAP_LENGTH,
  MAP_SHIFT,
  MAP_START,
  Mapped,
  MARKS_START,
  MEMORY_PAGES,
  MEMORY_REQUEST,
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
  /** Another `interpret`, which heeds the map. It replaces any earlier one. */
  interpreterFor(map: MemoryMap): Engine["interpret"];
}

function flagsOfByte(byte: number): number {
  let parity: number = Flag.parity;
  for (let rest = byte; rest !== 0; rest >>= 1) {
    parity ^= rest & 1 ? Flag.parity : 0;
  }
  return (byte & (Flag.sign | Flag.y | Flag.x)) | (byte === 0 ? Flag.zero : 0) | parity;
}

const FLAG_TABLE = Uint8Array.from({ length: FLAG_TABLE_LENGTH }, (_, byte) => flagsOfByte(byte));

interface Modules {
  loop?: object;
  readonly pages: object[];
}

const PLAIN_MODULES: Modules = { pages: [] };
const MAPPED_MODULES: Modules = { pages: [] };

type Ports = Pick<Hardware, "readPort" | "writePort">;

interface Interpreter {
  readonly run: WasmFunction;
  instantiate(module: object): Exports;
}

function createInterpreter(memory: object, ports: Ports, isMapped: boolean): Interpreter {
  const modules = isMapped ? MAPPED_MODULES : PLAIN_MODULES;
  const table = new WebAssembly.Table({ element: "anyfunc", initial: PREFIXED_PAGE_COUNT });
  const cpu = {
    memory,
    table,
    readPort: (port: number) => ports.readPort(port) & BYTE,
    writePort: (port: number, value: number) => ports.writePort(port, value),
    loadPage(indexAddress: number, slot: number): void {
      const { run } = instantiate(
        (modules.pages[slot] ??= new WebAssembly.Module(generatePage(slot, isMapped))),
      );
      table.set(slot, run);
      run(indexAddress, slot);
    },
  };

  function instantiate(module: object): Exports {
    return new WebAssembly.Instance(module, { cpu }).exports;
  }

  const loop = instantiate((modules.loop ??= new WebAssembly.Module(generateLoop(isMapped))));
  for (let slot = 0; slot < PREFIXED_PAGE_COUNT; slot++) {
    table.set(slot, loop.loadPage);
  }
  return { run: loop.run, instantiate };
}

function withMap(hardware: Hardware, map: MemoryMap): Ports {
  return {
    readPort: (port) =>
      port < MEMORY_REQUEST ? hardware.readPort(port) : map.read(port - MEMORY_REQUEST),
    writePort: (port, value) =>
      port < MEMORY_REQUEST
        ? hardware.writePort(port, value)
        : map.write(port - MEMORY_REQUEST, value & BYTE),
  };
}

function mappingOf(map: MemoryMap, address: number): number {
  return (
    (map.readsPage(address) ? Mapped.reads : 0) | (map.writesPage(address) ? Mapped.writes : 0)
  );
}

export function createEngine(hardware: Hardware): Engine {
  const memory = new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES });
  const plain = createInterpreter(memory, hardware, false);
  new Uint8Array(memory.buffer).set(FLAG_TABLE, FLAG_TABLE_START);
  return {
    addressSpace: new Uint8Array(memory.buffer, 0, ADDRESS_SPACE),
    marks: new Uint8Array(memory.buffer, MARKS_START, ADDRESS_SPACE),
    arrivals: new Int32Array(memory.buffer, ARRIVALS_START, ADDRESS_SPACE),
    state: new Int32Array(memory.buffer, STATE_START),
    interpret: plain.run,
    link: (module) => plain.instantiate(new WebAssembly.Module(module)).run,
    interpreterFor(map) {
      const pages = new Uint8Array(memory.buffer, MAP_START, MAP_LENGTH);
      pages.set(pages.map((_, page) => mappingOf(map, page << MAP_SHIFT)));
      return createInterpreter(memory, withMap(hardware, map), true).run;
    },
  };
}
