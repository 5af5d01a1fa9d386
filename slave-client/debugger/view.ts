// What a debugger's panel asks for and is shown. All of it is plain data, so it can leave a worker.
import type { Instruction } from "./listing.ts";

export const REGISTER_NAMES = [
  "af",
  "bc",
  "de",
  "hl",
  "alternateAf",
  "alternateBc",
  "alternateDe",
  "alternateHl",
  "pc",
  "sp",
  "ix",
  "iy",
] as const;
export type RegisterName = (typeof REGISTER_NAMES)[number];

export const CODE_ROWS = 8;
export const MEMORY_ROWS = 8;
export const BYTES_PER_ROW = 8;
/** More than a person keeps track of. */
export const MAX_BREAKPOINTS = 32;

export interface TraceOptions {
  /** Console calls come by the thousand, and would hide the rest. */
  readonly showsConsole: boolean;
  readonly stopsAtCalls: boolean;
}

export type DebugRequest =
  | { type: "open" | "close" | "stop" | "run" | "step" | "stepOver" | "clearTrace" }
  | { type: "setBreakpoint"; address: number; isSet: boolean }
  | { type: "setRegister"; name: RegisterName; value: number }
  | { type: "writeByte"; address: number; value: number }
  | { type: "showMemory"; address: number }
  /** With no address, the listing follows the program counter. */
  | { type: "showCode"; address?: number }
  | { type: "setTrace"; options: TraceOptions };

export interface TraceEntry {
  readonly kind: "call" | "command" | "answer" | "return";
  /** Who spoke to whom. */
  readonly route: string;
  readonly text: string;
  /** How many more commands of the same number went straight after it, or their answers. */
  readonly more: number;
}

export interface DebugView {
  readonly state: "running" | "stopped" | "monitor";
  readonly registers: Readonly<Record<RegisterName, number>>;
  readonly code: readonly Instruction[];
  readonly memory: { readonly address: number; readonly bytes: readonly number[] };
  readonly breakpoints: readonly number[];
  readonly trace: readonly TraceEntry[];
}
