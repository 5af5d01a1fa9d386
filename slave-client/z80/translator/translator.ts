// Shares the work between the interpreter and the one translation that a CPU has, and decides when
// a new translation is worth its cost. It goes through these stages, and starts again if watched or
// translated code changes:
//
//   counting    jumps, to find the hot addresses.
//   watching    those addresses, until interpreting them has cost more than compiling will. Code
//               that is soon replaced, such as a compiler's pass, ends here at almost no cost.
//   rehearsing  with the whole region marked, to learn which bytes the program patches.
//   translated  and made anew whenever enough other code has been interpreted.
import type { Engine } from "../wasm/engine.ts";
import { OPCODE_AT_PC } from "../wasm/interpreter.ts";
import { LARGEST_COUNT, Mark, Slot } from "../wasm/layout.ts";
import { buildRegion, takeProfile } from "./hot-code.ts";
import type { Region } from "./region.ts";
import { compileRegion } from "./region-compiler.ts";

/** In interpreted T-states. */
export interface Prices {
  /** How long arrivals are counted before they are looked at. */
  readonly review: number;
  readonly instruction: number;
}

const PRICES: Prices = { review: 100_000_000, instruction: 300_000 };
/** Counting lasts twice as long after each region that did not pay, up to this many reviews. */
const MOST_CAUTION = 32;
/** In instructions, for a price before any block has been read. */
const USUAL_BLOCK = 3;

interface Translation {
  readonly run: () => void;
  readonly region: Region;
  readonly entries: readonly number[];
  /** What `translatedTStates` must reach for it to have been worth making. */
  readonly paidAt: number;
}

export class Translator {
  /** How many of the CPU's T-states ran as translated code. */
  translatedTStates = 0;

  readonly #engine: Engine;
  readonly #prices: Prices;
  #stage: "counting" | "watching" | "rehearsing" | "translated" = "counting";
  #markedBytes: readonly number[] = [];
  #translation: Translation | undefined;
  #caution = 1;
  #interpretedSinceReview = 0;
  /** What must still be interpreted before the next move. */
  #wait = 0;
  #lastPc = 0;

  constructor(engine: Engine, prices = PRICES) {
    this.#engine = engine;
    this.#prices = prices;
  }

  /** Runs until `remaining` is spent. */
  run(): void {
    const { state, arrivals, interpret } = this.#engine;
    // The interpreter counts its own jumps, but not those of firmware, interrupts or the translation.
    let hasJumped = state[Slot.pc] !== this.#lastPc;
    while (state[Slot.remaining]! > 0) {
      if (state[Slot.codeChanged]) {
        this.#noteCodeChanged();
      }
      let remaining = state[Slot.remaining]!;
      if (this.#translation && arrivals[state[Slot.pc]!]! < 0) {
        this.#translation.run();
        this.translatedTStates += remaining - state[Slot.remaining]!;
        remaining = state[Slot.remaining]!;
        hasJumped = true;
      }
      const pc = state[Slot.pc]!;
      if (hasJumped && arrivals[pc]! >= 0) {
        arrivals[pc] = (arrivals[pc]! + 1) & LARGEST_COUNT;
      }
      if (remaining > 0) {
        interpret(OPCODE_AT_PC);
        this.#interpretedSinceReview += remaining - state[Slot.remaining]! - state[Slot.unspent]!;
        hasJumped = false;
      }
    }
    this.#lastPc = state[Slot.pc]!;
    if (state[Slot.codeChanged]) {
      this.#noteCodeChanged();
    }
    if (this.#interpretedSinceReview >= this.#prices.review) {
      this.#review();
    }
  }

  /** Makes `region` the translation, in place of any other. */
  translate(region: Region): void {
    const { arrivals, marks } = this.#engine;
    const plan = region.plan();
    this.#removeTranslation();
    this.#mark(region.addresses());
    this.#stage = "translated";
    this.#wait = this.#priceOf(region.size);
    this.#translation = {
      run: this.#engine.link(compileRegion(plan, marks)),
      region,
      entries: [...plan.labels.keys()],
      paidAt: this.translatedTStates + this.#wait,
    };
    plan.labels.forEach((label, address) => (arrivals[address] = ~label));
  }

  /** Marks these bytes as translated, in place of the last ones. */
  #mark(addresses: readonly number[]): void {
    const { marks, state } = this.#engine;
    this.#markedBytes.forEach((address) => (marks[address]! &= ~Mark.translated));
    this.#markedBytes = addresses.filter((address) => marks[address] !== Mark.rewritten);
    this.#markedBytes.forEach((address) => (marks[address] = Mark.translated));
    state[Slot.codeChanged] = 0;
  }

  #review(): void {
    // Counts are taken even while waiting: old ones may be of a program that has gone.
    const profile = takeProfile(this.#engine.arrivals);
    this.#wait -= this.#interpretedSinceReview;
    this.#interpretedSinceReview = 0;
    if (this.#wait > 0) {
      return;
    }
    if (this.#stage === "counting") {
      this.#mark(profile.hot.map(({ address }) => address));
      this.#stage = "watching";
      this.#wait = profile.hot.length * USUAL_BLOCK * this.#prices.instruction;
      return;
    }
    const present = this.#translation?.region;
    const region = buildRegion(this.#engine, profile, present?.starts ?? []);
    if (!region) {
      this.#startAgain();
    } else if (this.#stage === "watching") {
      this.#mark(region.addresses());
      this.#stage = "rehearsing";
    } else if (region.size > (present?.size ?? 0)) {
      this.translate(region);
    } else {
      this.#wait = this.#priceOf(region.size);
    }
  }

  #priceOf(instructions: number): number {
    return this.#prices.review + instructions * this.#prices.instruction;
  }

  #noteCodeChanged(): void {
    this.#engine.state[Slot.codeChanged] = 0;
    if (this.#stage === "watching" || this.#stage === "translated") {
      this.#startAgain();
    }
  }

  /** The marks stay, to show which other bytes the program rewrites. */
  #startAgain(): void {
    const hasPaid = this.translatedTStates >= (this.#translation?.paidAt ?? Infinity);
    this.#caution = hasPaid ? 1 : Math.min(2 * this.#caution, MOST_CAUTION);
    this.#wait = this.#prices.review * this.#caution;
    this.#interpretedSinceReview = 0;
    this.#stage = "counting";
    this.#removeTranslation();
  }

  #removeTranslation(): void {
    this.#translation?.entries.forEach((address) => (this.#engine.arrivals[address] = 0));
    this.#translation = undefined;
  }
}
