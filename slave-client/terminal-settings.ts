// Apart from the terminal, so that a page can have these without loading the whole board.
import type { Speed } from "./board/board-clock.ts";
import type { CrtName, KeyOptions } from "./crt/index.ts";
import type { CpuOptions } from "./z80/index.ts";

export interface TerminalSettings extends KeyOptions, CpuOptions {
  readonly crt: CrtName;
  readonly speed: Speed;
  /** False gives Control-\ to programs, in place of entering Zapple. */
  readonly zapple?: boolean;
}

export const DEFAULT_TERMINAL_SETTINGS: TerminalSettings = {
  crt: "auto",
  speed: "full",
  backspace: "bs",
  arrows: "terminal",
};
