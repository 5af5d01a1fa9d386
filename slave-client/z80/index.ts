import type { Cpu, Hardware } from "./cpu.ts";
import { Processor } from "./processor.ts";
import { createEngine } from "./wasm/engine.ts";

export * from "./cpu.ts";
export { disassemble, type Disassembly } from "./disassembler.ts";

/** A Z80 just after reset, with 64K of zeros. */
export function createCpu(hardware: Hardware): Cpu {
  return new Processor(hardware, createEngine(hardware));
}
