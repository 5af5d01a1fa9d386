import type { SharedProgram } from "./program.ts";
import { send } from "./send.ts";
import { spool } from "./spool.ts";
import { unerase } from "./unerase.ts";
import { who } from "./who.ts";

export type { SharedProgram } from "./program.ts";

/** A servant gives each a trap of this name after its own, such as "cpm.who". */
export const SHARED_PROGRAMS: Readonly<Record<string, SharedProgram>> = {
  spool,
  who,
  send,
  unerase,
};
