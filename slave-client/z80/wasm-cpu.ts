// What happens between instructions: budgets, breakpoints, interrupts and reset. The engine runs
// the instructions themselves, and pauses after any that could change the decisions made here.
import { Flag } from "./cpu.ts";
import type { Cpu, CpuState, Hardware, Memory, MemoryMap, Registers, StopReason } from "./cpu.ts";
import { BYTE, WORD } from "./description/language.ts";
import { Aftermath } from "./description/state.ts";
import { AddressSpace } from "./memory.ts";
import { RegisterFile } from "./registers.ts";
import type { Translator } from "./translator/translator.ts";
import type { Engine } from "./wasm/engine.ts";
import { OPCODE_AT_PC } from "./wasm/interpreter.ts";
import { Slot } from "./wasm/layout.ts";

const LARGEST_BUDGET = 2 ** 30;
/** V8 moves to optimised WebAssembly only at a call, so no call may last long. */
const LONGEST_SLICE = 200_000;
const ONE_INSTRUCTION = 1;

const NMI = { address: 0x66, tStates: 11 };
const MODE_0 = { extraTStates: 2 };
const MODE_1 = { address: 0x38, tStates: 13 };
const MODE_2 = { tStates: 19 };

const DELAYS_INTERRUPT =
  Aftermath.enabledInterrupts | Aftermath.restoredInterrupts | Aftermath.withinPrefixes;

export class WasmCpu implements Cpu {
  readonly registers: Registers;
  readonly memory: Memory;
  private readonly hardware: Hardware;
  private readonly state: Int32Array;
  private readonly engine: Engine;
  private interpret: Engine["interpret"];
  private readonly translator: Translator | undefined;
  /** What `tStates` will be if the engine spends exactly what it was last given. */
  private sliceEnd = 0;
  private stopRequested = false;
  private nmiPending = false;
  private breakpoints: ReadonlySet<number> | undefined;
  /** Where a debugger has stopped, for as long as nothing has run since. */
  private lastStop: { readonly address: number; readonly tStates: number } | undefined;

  constructor(hardware: Hardware, engine: Engine, translator?: Translator) {
    this.hardware = hardware;
    this.state = engine.state;
    this.engine = engine;
    this.interpret = engine.interpret;
    this.translator = translator;
    this.registers = new RegisterFile(engine.state);
    this.memory = new AddressSpace(engine);
    this.reset();
  }

  get tStates(): number {
    return this.sliceEnd - this.state[Slot.remaining]! - this.state[Slot.unspent]!;
  }

  run(budget: number): StopReason {
    if (!(budget >= 1 && budget <= LARGEST_BUDGET)) {
      throw new RangeError(`A budget is from 1 to ${LARGEST_BUDGET} T-states, not ${budget}.`);
    }
    const { state } = this;
    const end = this.tStates + Math.ceil(budget);
    this.stopRequested = false;
    for (;;) {
      const interruptWaits = this.nmiPending || (state[Slot.interruptLine] && state[Slot.iff1]);
      if (state[Slot.halted] && !interruptWaits) {
        return "halt";
      }
      const left = end - this.tStates;
      if (left <= 0 || this.stopRequested) {
        return "budget";
      }
      if (interruptWaits && !this.isInterruptDelayed()) {
        this.acceptInterrupt();
      } else if (this.breakpoints?.has(this.registers.pc) && !this.isResuming()) {
        this.noteStop();
        return "breakpoint";
      } else if (interruptWaits || this.breakpoints) {
        this.runInstruction(OPCODE_AT_PC);
      } else {
        this.runSlice(Math.min(left, LONGEST_SLICE));
      }
      if (state[Slot.trapped]) {
        state[Slot.trapped] = 0;
        return "trap";
      }
    }
  }

  step(): StopReason {
    this.noteStop();
    const reason = this.run(ONE_INSTRUCTION);
    this.noteStop();
    return reason;
  }

  setBreakpoints(addresses: Iterable<number>): void {
    const breakpoints = new Set(Array.from(addresses, (address) => address & WORD));
    this.breakpoints = breakpoints.size > 0 ? breakpoints : undefined;
    this.endSlice();
  }

  mapMemory(map: MemoryMap): void {
    this.interpret = this.engine.interpreterFor(map);
  }

  requestStop(): void {
    this.stopRequested = true;
    this.endSlice();
  }

  setInterruptLine(active: boolean): void {
    this.state[Slot.interruptLine] = Number(active);
    this.endSlice();
  }

  triggerNmi(): void {
    this.nmiPending = true;
    this.endSlice();
  }

  reset(): void {
    const { registers } = this;
    registers.pc = 0;
    registers.af = WORD;
    registers.sp = WORD;
    registers.i = 0;
    registers.r = 0;
    registers.iff1 = 0;
    registers.iff2 = 0;
    registers.interruptMode = 0;
    this.state[Slot.wz] = 0;
    this.state[Slot.aftermath] = 0;
    this.nmiPending = false;
    this.lastStop = undefined;
    this.interpret = this.engine.interpret;
  }

  save(): CpuState {
    const { memory, state, tStates, nmiPending } = this;
    const variables = state.slice(0, Object.keys(Slot).length);
    return { memory: memory.bytes, variables, tStates, isNmiPending: nmiPending };
  }

  restore({ memory, variables, tStates, isNmiPending }: CpuState): void {
    const codeChanged = this.state[Slot.codeChanged]!;
    this.state.set(variables);
    this.state[Slot.codeChanged] = codeChanged;
    this.memory.write(0, memory);
    this.sliceEnd += tStates - this.tStates;
    this.nmiPending = isNmiPending;
  }

  private noteStop(): void {
    this.lastStop = { address: this.registers.pc, tStates: this.tStates };
  }

  private isResuming(): boolean {
    return this.lastStop?.address === this.registers.pc && this.lastStop.tStates === this.tStates;
  }

  private runInstruction(opcode: number): void {
    this.allow(ONE_INSTRUCTION);
    this.interpret(opcode);
  }

  private runSlice(tStates: number): void {
    this.allow(tStates);
    const isMapped = this.interpret !== this.engine.interpret;
    if (this.translator && !isMapped) {
      this.translator.run();
    } else {
      this.interpret(OPCODE_AT_PC);
    }
  }

  /** From a port handler, makes the present instruction the engine's last. */
  private endSlice(): void {
    this.allow(0);
  }

  private allow(tStates: number): void {
    this.sliceEnd = this.tStates + tStates;
    this.state[Slot.remaining] = tStates;
    this.state[Slot.unspent] = 0;
  }

  /** Whether one more instruction must come before the interrupt that waits. */
  private isInterruptDelayed(): boolean {
    const delays = this.nmiPending ? Aftermath.withinPrefixes : DELAYS_INTERRUPT;
    return (this.state[Slot.aftermath]! & delays) !== 0;
  }

  private acceptInterrupt(): void {
    if (this.nmiPending) {
      this.nmiPending = false;
      this.beginResponse();
      this.callHandler(NMI.tStates, () => NMI.address);
    } else {
      this.acceptMaskableInterrupt();
    }
  }

  private acceptMaskableInterrupt(): void {
    const { registers } = this;
    if (this.state[Slot.aftermath]! & Aftermath.copiedIff2) {
      registers.f &= ~Flag.parity;
    }
    registers.iff2 = 0;
    this.beginResponse();
    const dataBus = this.hardware.acknowledgeInterrupt() & BYTE;
    if (registers.interruptMode === 0) {
      this.sliceEnd += MODE_0.extraTStates;
      this.runInstruction(dataBus);
    } else if (registers.interruptMode === 1) {
      this.callHandler(MODE_1.tStates, () => MODE_1.address);
    } else {
      this.callHandler(MODE_2.tStates, () => this.memory.readWord((registers.i << 8) | dataBus));
    }
  }

  private beginResponse(): void {
    const { state } = this;
    state[Slot.iff1] = 0;
    state[Slot.halted] = 0;
    state[Slot.aftermath] = 0;
    state[Slot.fetchCount]!++;
  }

  /** The handler is found after the push, which in mode 2 may overwrite the vector. */
  private callHandler(tStates: number, findHandler: () => number): void {
    const { registers } = this;
    registers.sp -= 2;
    this.memory.writeWord(registers.sp, registers.pc);
    registers.pc = findHandler();
    this.state[Slot.wz] = registers.pc;
    this.sliceEnd += tStates;
  }
}
