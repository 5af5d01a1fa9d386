import { setImmediate as nextTurn } from "node:timers/promises";

/** The longest that a rendering keeps the slaves waiting. */
const SLICE_MS = 5;

/** Goes through `items`, and lets the master serve its slaves every few milliseconds. */
export async function* paced<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const item of items) {
    yield item;
    if (performance.now() >= sliceEnd) {
      await nextTurn();
      sliceEnd = performance.now() + SLICE_MS;
    }
  }
}
