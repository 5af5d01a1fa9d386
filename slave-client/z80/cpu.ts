/** All that the Z80 sees of the world, besides its own memory. */
export interface Hardware {
  /** `port` is the whole 16-bit address bus. */
  readPort(port: number): number;
  writePort(port: number, value: number): void;
  /** The CPU accepts the maskable interrupt; returns the byte on the data bus. */
  acknowledgeInterrupt(): number;
}

/** Devices or ROM in place of RAM. Only the CPU's own accesses reach them, not `Memory`'s. */
export interface MemoryMap {
  /** Whether the 256 bytes from this address are read through `read`. */
  readsPage(address: number): boolean;
  writesPage(address: number): boolean;
  read(address: number): number;
  write(address: number, value: number): void;
}

/**
 * Why `run` returned:
 * - `budget`: the T-states are spent, or a port handler called `requestStop`.
 * - `trap`: the CPU ran ED FE, a no-op on a real Z80. PC is just past it.
 * - `halt`: the CPU is halted and no interrupt is ready to wake it.
 * - `breakpoint`: PC is at a breakpoint, and the instruction there has not run.
 */
export type StopReason = "budget" | "trap" | "halt" | "breakpoint";

export const TRAP_OPCODE = [0xed, 0xfe] as const;

export const Flag = {
  carry: 0x01,
  subtract: 0x02,
  parity: 0x04,
  x: 0x08,
  halfCarry: 0x10,
  y: 0x20,
  zero: 0x40,
  sign: 0x80,
} as const;

/** Readable and writable between runs. A value that is too wide is cut to the register's size. */
export interface Registers {
  a: number;
  f: number;
  b: number;
  c: number;
  d: number;
  e: number;
  h: number;
  l: number;
  af: number;
  bc: number;
  de: number;
  hl: number;
  ix: number;
  iy: number;
  sp: number;
  pc: number;
  alternateAf: number;
  alternateBc: number;
  alternateDe: number;
  alternateHl: number;
  i: number;
  r: number;
  interruptMode: number;
  /** 0 or 1. */
  iff1: number;
  iff2: number;
}

/** The 64K address space. Addresses wrap. Every store from outside the CPU comes through here. */
export interface Memory {
  /** For reading only, so that an engine that caches code can see every store. */
  readonly bytes: Readonly<Uint8Array>;
  readByte(address: number): number;
  readWord(address: number): number;
  /** Returns a copy. */
  read(address: number, length: number): Uint8Array;
  writeByte(address: number, value: number): void;
  writeWord(address: number, value: number): void;
  write(address: number, data: ArrayLike<number>): void;
  fill(address: number, length: number, value: number): void;
}

/** All that a CPU and its memory hold between runs, as plain data. */
export interface CpuState {
  readonly memory: Readonly<Uint8Array>;
  readonly variables: Int32Array;
  readonly tStates: number;
  readonly isNmiPending: boolean;
}

export interface Cpu {
  readonly registers: Registers;
  readonly memory: Memory;
  /** T-states run since the CPU was made. */
  readonly tStates: number;
  /** Runs whole instructions until at least `budget` T-states (1 to 2^30) are spent. */
  run(budget: number): StopReason;
  /**
   * Runs one instruction, or accepts one interrupt, whatever the breakpoints. Returns `budget`
   * unless that was a trap or a halt.
   */
  step(): StopReason;
  /**
   * Replaces all breakpoints. Memory is not altered. A `run` that starts where a breakpoint or a
   * `step` has just stopped goes past that address once.
   */
  setBreakpoints(addresses: Iterable<number>): void;
  /** Until the next reset. Nothing is translated meanwhile, so that plain RAM pays nothing for it. */
  mapMemory(map: MemoryMap): void;
  /** For a port handler: ends `run` after the present instruction. */
  requestStop(): void;
  /** The level of the INT line. It may be changed from a port handler too. */
  setInterruptLine(active: boolean): void;
  triggerNmi(): void;
  /** The RESET pin: memory is untouched. */
  reset(): void;
  /** The memory in the result is not a copy. */
  save(): CpuState;
  /** Breakpoints and the memory map stay as they are. */
  restore(state: CpuState): void;
}
