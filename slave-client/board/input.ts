import type { Speed } from "./board-clock.ts";

/** What a user or a terminal can do to a board, as plain data. `Slave` has a method for each. */
export type Input =
  | { readonly type: "keys" | "paste"; readonly bytes: Uint8Array }
  | { readonly type: "held-keys"; readonly keys: readonly number[] }
  | { readonly type: "cancel-paste" | "reset" | "break" | "carrier-lost" }
  | { readonly type: "seek-rest" | "rejoin" }
  /** For the terminal and the debugger, which the board passes them on to. */
  | { readonly type: "crt"; readonly name: string }
  | { readonly type: "debug"; readonly request: unknown }
  | { readonly type: "speed"; readonly speed: Speed }
  | { readonly type: "trap-key" | "display-busy"; readonly isOn: boolean };
