// What follows a command's name: words, and then perhaps parameters.
import {
  DosCode,
  DosError,
  DRIVE_COUNT,
  parseFilespec,
  withDefaultExtension,
  type Filespec,
} from "#disk-store/formats/multidos/index";
import type { Computer } from "../../trs80/index.ts";
import { parameterError, Parameters, scanParameters, switchOf } from "./parameters.ts";

export interface Arguments<Name extends string> {
  /** Without the TO that may stand between two of them. */
  readonly words: readonly string[];
  readonly parameters: Parameters<Name>;
}

/** `rest` is what follows the closing parenthesis. */
export function scanArguments<const Name extends string>(
  tail: string,
  names: readonly Name[],
): Arguments<Name> & { readonly rest: string } {
  const start = tail.includes("(") ? tail.indexOf("(") : tail.length;
  const { list, end } = scanParameters(`${tail} `, start);
  const words: string[] = tail.slice(0, start).match(/\S+/g) ?? [];
  if (words.length === 3 && words[1]?.toUpperCase() === "TO") {
    words.splice(1, 1);
  }
  return { words, parameters: new Parameters(list, names), rest: tail.slice(end).trim() };
}

/** Refuses a parameter that is not among `names`, and any word after the first `mostWords`. */
export function readArguments<const Name extends string = never>(
  tail: string,
  mostWords: number,
  names: readonly Name[] = [],
): Arguments<Name> {
  const { words, parameters, rest } = scanArguments(tail, names);
  const extra = words[mostWords] ?? rest;
  if (extra !== "") {
    throw parameterError(`${extra} is not wanted here`);
  }
  return { words, parameters };
}

/** (ON), (N) and the like, with or without the parentheses. Nothing at all is on. */
export function readSwitch(tail: string): boolean {
  const isOn = switchOf(tail.replace(/^\(\s*|\s*\)$/g, "") || "ON");
  if (isOn === undefined) {
    throw parameterError("give (ON) or (OFF)");
  }
  return isOn;
}

/** 2 or :2. No word is drive 0. */
export function driveOf(word = "0"): number {
  const [, digit, secondSide] = /^:?(\d)(')?$/.exec(word) ?? [];
  if (digit === undefined || Number(digit) >= DRIVE_COUNT) {
    throw new DosError(DosCode.improperDrive);
  }
  if (secondSide) {
    throw new DosError(DosCode.oneVolume);
  }
  return Number(digit);
}

/** By the rules that SM0 sets. No word is an improper file name. */
export function filespecOf({ memory, at }: Computer, word = "", extension?: string): Filespec {
  const spec = parseFilespec(word, memory.readByte(at.SM0));
  return extension === undefined ? spec : withDefaultExtension(spec, extension);
}
