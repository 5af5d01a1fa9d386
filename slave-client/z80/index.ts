import type { Cpu, Hardware } from "./cpu.ts";
import { Translator } from "./translator/translator.ts";
import { WasmCpu } from "./wasm-cpu.ts";
import { createEngine } from "./wasm/engine.ts";

export * from "./cpu.ts";
export { disassemble, type Disassembly } from "./disassembler.ts";

export interface CpuOptions {
  /** False leaves all code to the interpreter, which changes nothing but the speed. */
  readonly translate?: boolean;
}

/** A Z80 just after reset, with 64K of zeros. */
export function createCpu(hardware: Hardware, { translate = true }: CpuOptions = {}): Cpu {
  const engine = createEngine(hardware);
  return new WasmCpu(hardware, engine, translate ? new Translator(engine) : undefined);
}
