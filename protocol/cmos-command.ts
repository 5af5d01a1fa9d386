// The battery-backed RAM of a board's clock chip. docs/protocol.md describes it.
import { defineCommand } from "./commands.ts";
import { byte, flag } from "./layout.ts";

export const CMOS_SIZE = 64;

// Command 42: one byte of the account's C-MOS RAM.
export const cmosRam = defineCommand(42, {
  store: flag(2),
  address: byte(3),
  value: byte(4),
  failed: flag(5),
});
