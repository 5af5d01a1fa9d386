import type { Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import type { Calendar } from "../../executive/calendar.ts";
import type { Answer, Session } from "../cpm/index.ts";

/** Calls 28 to 40 in TPM mode. The rest have CP/M's numbers. */
export const TpmCall = {
  readWithoutEcho: 28,
  date: 29,
  time: 30,
  trapControlC: 31,
  setClock: 32,
  chain: 33,
  version: 34,
  directDisk: 35,
  parseName: 36,
  seconds: 37,
  setAttributes: 38,
  graphics: 39,
  multibank: 40,
} as const;

/** What a program may change, and the next one finds as it was at the start. */
export class Flags {
  isTpmMode = false;
  /** Where Control-C leads, if not to a warm boot. */
  controlCTrap: number | undefined;
  /** A user code that a CP/M directory has no room for. */
  highUser: number | undefined;

  reset(): void {
    Object.assign(this, new Flags());
  }
}

export interface Tpm {
  readonly machine: Machine;
  readonly calendar: Calendar;
  readonly cpm: Session;
  readonly flags: Flags;
}

/** Takes DE. The other registers are the caller's until it first calls Z80 code. */
export type Handler = (argument: number, tpm: Tpm) => Task<Answer | void>;

/** By number. A call that is in neither table of the mode is CP/M's own. */
export interface CallTables {
  readonly bothModes?: Readonly<Record<number, Handler>>;
  readonly tpmMode?: Readonly<Record<number, Handler>>;
  readonly cpmMode?: Readonly<Record<number, Handler>>;
}
