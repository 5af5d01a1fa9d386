// V8 optimises whatever a boot runs often, and Node waits for that at exit. For a short run it is a
// fifth of the CPU time, all wasted, and so is a full collection of the small heap.
import { setFlagsFromString } from "node:v8";

/**
 * Bytes of machine code that a function runs before it is optimised. The Z80's interpreter is so
 * large that it spends V8's usual 1,800,000 in some sixty instructions. This is the most that V8
 * takes, and lasts the master's Z80 through two boots.
 */
const WASM_BUDGET = 2 ** 31 - 1;
/** A run that lasts this long has work of its own. */
const JAVASCRIPT_DELAY_MS = 180;
const DELAYED = ["opt", "incremental-marking"];

export function delayOptimisers(): void {
  setFlagsFromString(`--wasm-tiering-budget=${WASM_BUDGET}`);
  DELAYED.forEach((flag) => setFlagsFromString(`--no-${flag}`));
  const allow = (): void => DELAYED.forEach((flag) => setFlagsFromString(`--${flag}`));
  setTimeout(allow, JAVASCRIPT_DELAY_MS).unref();
}
