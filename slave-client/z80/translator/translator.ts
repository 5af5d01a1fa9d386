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
import { buildRegion, hasOutgrown, readProfile } from "./hot-code.ts";
import type { Profile } from "./hot-code.ts";
import { compileRegion } from "./region-compiler.ts";
import { entriesOf } from "./region.ts";
import type { Region } from "./region.ts";

/** In interpreted T-states. */
export interface Prices {
  /** How long arrivals are counted before they are looked at. */
  readonly review: number;
  /** Of compiling one. */
  readonly instruction: number;
  /** Of going into the translation and coming out again. */
  readonly crossing: number;
}

const PRICES: Prices = { review: 30_000_000, instruction: 300_000, crossing: 100 };
/** Counting lasts twice as long after each region that did not pay, up to this many reviews. */
const MOST_CAUTION = 64;
/** In instructions, for a price before any block has been read. */
const USUAL_BLOCK = 3;

interface Translation {
  readonly run: () => void;
  readonly region: Region;
  readonly entries: readonly number[];
  /** The T-states that it has run, less the prices of compiling and entering it. */
  balance: number;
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
        const spent = remaining - state[Slot.remaining]!;
        this.translatedTStates += spent;
        this.#translation.balance += spent - this.#prices.crossing;
        remaining -= spent;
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
    const { marks } = this.#engine;
    const plan = region.plan();
    this.#removeTranslation();
    this.#mark(region.addresses());
    this.#stage = "translated";
    this.#wait = this.#priceOf(region.size);
    this.#translation = {
      run: this.#engine.link(compileRegion(plan, marks)),
      region,
      entries: entriesOf(plan),
      balance: -this.#wait,
    };
    this.#showEntries();
  }

  #showEntries(): void {
    const { arrivals } = this.#engine;
    this.#translation?.entries.forEach((address, section) => (arrivals[address] = ~section));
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
    this.#wait -= this.#interpretedSinceReview;
    this.#interpretedSinceReview = 0;
    if (this.#isLosing()) {
      this.#startAgain();
    } else if (this.#wait <= 0) {
      this.#move(readProfile(this.#engine.arrivals));
    }
    // Old counts may be of a program that has gone. Wiping them costs far less than reading them.
    this.#engine.arrivals.fill(0);
    this.#showEntries();
  }

  #move(profile: Profile): void {
    if (this.#stage === "counting") {
      this.#mark(profile.hot.map(({ address }) => address));
      this.#stage = "watching";
      this.#wait = profile.hot.length * USUAL_BLOCK * this.#prices.instruction;
      return;
    }
    const present = this.#translation?.region;
    if (present && !hasOutgrown(profile, present)) {
      return;
    }
    const region = buildRegion(this.#engine, profile, present?.starts ?? []);
    if (!region) {
      this.#startAgain();
    } else if (this.#stage === "watching") {
      this.#mark(region.addresses());
      this.#stage = "rehearsing";
    } else {
      this.translate(region);
    }
  }

  /** A tight loop that keeps leaving the translation is better interpreted. */
  #isLosing(): boolean {
    const translation = this.#translation;
    return !!translation && translation.balance < -2 * this.#priceOf(translation.region.size);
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
    const hasPaid = this.#translation !== undefined && this.#translation.balance >= 0;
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
