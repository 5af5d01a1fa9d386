import type { Hardware, MemoryMap } from "../z80/index.ts";
import type { ScreenHints } from "./waiting/screen-loops.ts";

/** Another computer's hardware, which a servant puts in place of the board's ports until a reset. */
export interface Expansion extends Hardware {
  readonly memoryMap: MemoryMap;
  /** Its processor's clock, which period speed keeps to. */
  readonly tStatesPerMs: number;
  readonly wantsInterrupt: boolean;
  /** The board time of its next interrupt; Infinity if none is due. */
  readonly nextEvent: number;
  /** Whether the program has ended by jumping to itself, and no interrupt will change that. */
  readonly isProgramStuck: boolean;
  readonly hints: ScreenHints;
  advanceTo(time: number): void;
  /** For each of the board's pauses. */
  tend(isProgramWaiting: boolean): void;
}
