// Chooses the code to translate, from the interpreter's counts of jumps.
import type { Engine } from "../wasm/engine.ts";
import { Mark } from "../wasm/layout.ts";
import { Region } from "./region.ts";

/** In instructions. The host's compile time grows faster than a function's size. */
const LARGEST_REGION = 2000;
/** Crossing between the engines is slow, so a region must hold nearly all arrivals. */
const LEAST_COVERAGE = 0.95;
/** An address with a smaller share of the arrivals is cold. */
const LEAST_SHARE = 1 / 100_000;
/** Some code is always interpreted. A new region must take over at least this share of it. */
const LEAST_GROWTH = 0.25;
/** A longer run of rewritten bytes is new code, not code that patches itself. */
const LONGEST_PATCH = 8;

export interface Profile {
  /** The hottest first. */
  readonly hot: readonly { readonly address: number; readonly count: number }[];
  /** Of all arrivals, cold ones included. */
  readonly total: number;
}

export function readProfile(arrivals: Int32Array): Profile {
  const counted = [];
  let total = 0;
  for (let address = 0; address < arrivals.length; address++) {
    const count = arrivals[address]!;
    if (count > 0) {
      counted.push({ address, count });
      total += count;
    }
  }
  const hot = counted.filter(({ count }) => count >= total * LEAST_SHARE);
  return { hot: hot.sort((one, other) => other.count - one.count), total };
}

export function hasOutgrown({ hot, total }: Profile, { starts }: Region): boolean {
  const unknown = hot.filter(({ address }) => !starts.has(address));
  return unknown.reduce((sum, { count }) => sum + count, 0) > total * LEAST_GROWTH;
}

/** The blocks at `starts` and the hot ones, or undefined if too few of those fit. */
export function buildRegion(
  engine: Engine,
  { hot, total }: Profile,
  starts: Iterable<number>,
): Region | undefined {
  forgetOverlays(engine.marks);
  const region = new Region(engine);
  for (const start of starts) {
    region.addBlock(start);
  }
  let covered = 0;
  for (const { address, count } of hot) {
    if (region.size >= LARGEST_REGION) {
      break;
    }
    region.addBlock(address);
    covered += count;
  }
  return covered >= total * LEAST_COVERAGE ? region : undefined;
}

function forgetOverlays(marks: Uint8Array): void {
  let start = marks.indexOf(Mark.rewritten);
  while (start >= 0) {
    let end = start;
    while (marks[end] === Mark.rewritten) {
      end++;
    }
    if (end - start > LONGEST_PATCH) {
      marks.fill(Mark.none, start, end);
    }
    start = marks.indexOf(Mark.rewritten, end);
  }
}
