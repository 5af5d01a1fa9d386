// What the tests give a thread to do.
export const double = (number: number) => 2 * number;

export function fillHeap() {
  const arrays = [];
  for (;;) {
    arrays.push(new Array(100_000).fill(0.5));
  }
}

export function neverEnd() {
  for (;;) {
    Math.random();
  }
}
