import type { Machine } from "../../board/machine.ts";
import type { Memory } from "../../z80/index.ts";
import type { Addresses } from "./entry-points.ts";
import type { Model } from "./models.ts";

/** What every part of the TRS-80 is built on. */
export interface Computer {
  readonly machine: Machine;
  /** Plain bytes: no keyboard shows in it, and ROM can be written. */
  readonly memory: Memory;
  readonly model: Model;
  readonly at: Addresses;
}
