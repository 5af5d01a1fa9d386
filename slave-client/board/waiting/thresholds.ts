// Every figure by which a program is judged to be waiting for a key.
import { T_STATES_PER_MS } from "../board-clock.ts";

/** Longer than the delays that programs time by counting polls. */
const LONGEST_DELAY_MS = 5000;

/** Most runs of polls are shorter than this, and are never looked at. */
export const FIRST_LOOK_POLLS = 16;
/** Enough for a 16-bit counter, with a few polls each time round. */
export const LONGEST_CYCLE_POLLS = 2 ** 18;
/** More than an echo asks for between two characters, and too few to cost a look. */
export const NEXT_KEY_POLLS = 12;

/**
 * How many polls a loop that may be counting gets before it is fed, and before it may doze. Machine
 * code is fed at once, since so many programs stir a seed or time a delay as they wait.
 */
export const PATIENCE_POLLS = {
  machineCode: { expectant: 0, dozing: 2 ** 17 },
  basic: { expectant: 2 ** 17, dozing: 2 ** 19 },
} as const;
export type LoopKind = keyof typeof PATIENCE_POLLS;

/** A dozing program gets a few polls this often, so that its own time-outs still come. */
export const DOZE = { afterMs: LONGEST_DELAY_MS, restMs: 100, polls: 32 } as const;

export const Z80_LOOP = {
  expectantPolls: 128,
  dozingCheckPolls: 1024,
  /** Longer than the pauses that programs make as they draw a screen. */
  lingeringTStates: 1000 * T_STATES_PER_MS,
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

export const BASIC_LOOP = {
  /** More than a program takes to throw away what was typed ahead. */
  expectantPolls: 64,
  /** A program that takes longer than a dozen slow statements between polls is at work. */
  longestGapMs: 80,
  /** A slow loop uses up patience as if it polled this often. */
  msPerPoll: 10,
  /** FOR loops that have started again this often are only the delay in a wait. */
  laps: 3,
} as const;
