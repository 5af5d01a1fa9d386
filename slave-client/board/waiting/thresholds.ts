// Every figure by which a program is judged to be waiting for a key.
import { T_STATES_PER_MS } from "../board-clock.ts";

/** Longer than the delays that programs time by counting polls. */
const LONGEST_DELAY_MS = 5000;

export const Z80_LOOP = {
  /** Most runs of polls are shorter than this, and cost no snapshot. */
  firstCheckpoint: 16,
  expectantPolls: 128,
  dozingCheckPolls: 1024,
  /** Enough for a 16-bit counter, with a few polls each time round. */
  longestCyclePolls: 2 ** 18,
  /** Longer than the pauses that programs make as they draw a screen. */
  lingeringTStates: 1000 * T_STATES_PER_MS,
  dozingTStates: LONGEST_DELAY_MS * T_STATES_PER_MS,
  /** Seven hours at 4 MHz. */
  absurdTStates: 100e9,
  /** With the system's own share, WordStar's and Zork's loops are under this; MBASIC's NEXT is over. */
  smallInstructions: 140,
  smallTStates: 8000,
  smallChangedBytes: 16,
  anyChangedBytes: 48,
  /** The loop is traced for this many polls before a checkpoint: a few statements' worth. */
  tracedPolls: 6,
} as const;

/** Times are at the machine's own speed. */
export const SCREEN_LOOP = {
  patienceWhileDrawingMs: 3000,
  /** Longer, since a still screen may belong to a computation that any key would stop. */
  patienceWhileStillMs: 30_000,
  /** A program that looks less often than this is not waiting all the while. */
  longestGapMs: 1000,
  comparisonIntervalMs: 130,
  /** Enough to find a Z80 loop, and too few to take a computation for a wait. */
  studiedBreakChecks: 100,
} as const;

export const STEPPED_LOOP = {
  /** A program that takes more steps than this between polls is at work. */
  mostStepsBetweenPolls: 40,
  pollsBeforeSlowing: 200,
  pollsPerRest: 20,
  restMs: 40,
  idleAfterMs: LONGEST_DELAY_MS,
  idleRestMs: 200,
} as const;

export const TIMED_LOOP = {
  /** More than a program takes to throw away what was typed ahead. */
  pollsBeforePasting: 64,
  /** A program that takes longer than a dozen statements between polls is at work. */
  mostTStatesBetweenPolls: 150_000,
  idleAfterMs: 2 * LONGEST_DELAY_MS,
  restMs: 100,
} as const;

/** A dozing program gets a few polls this often, so that its own time-outs still come. */
export const DOZE = { restMs: 100, polls: 32 } as const;
