// V8 optimises whatever a boot runs often, and Node waits for that at exit. For a short run it is a
// fifth of the CPU time, all wasted.
import { setFlagsFromString } from "node:v8";

/**
 * Bytes of machine code that a function runs before it is optimised. The Z80's interpreter is so
 * large that it spends V8's usual 1,800,000 in some sixty instructions.
 */
const WASM_BUDGET = 1_000_000_000;
/** A run that lasts this long has work of its own. */
const JAVASCRIPT_DELAY_MS = 180;

export function delayOptimisers(): void {
  setFlagsFromString(`--wasm-tiering-budget=${WASM_BUDGET}`);
  setFlagsFromString("--no-opt");
  setTimeout(() => setFlagsFromString("--opt"), JAVASCRIPT_DELAY_MS).unref();
}
