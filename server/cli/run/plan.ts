// What the arguments of `mdzos run` come to: the drives, the turnkey and the first command.
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { cpmNameFor } from "#disk-store/formats/cpm/names";
import type { ScriptOptions } from "#slave-client/hosts/node/script-rules";
import type { TerminalSettings } from "#slave-client/terminal";
import { printWarning } from "../output.ts";
import { RUNNABLE_SYSTEMS, type RunnableSystem } from "../runnable-systems.ts";
import { DRIVE_LETTERS, DriveLayouts, plainLayout, type DriveLayout } from "./folder-layout.ts";

export interface RunFlags extends TerminalSettings, ScriptOptions {
  readonly os: keyof typeof RUNNABLE_SYSTEMS;
  readonly dir?: readonly string[];
  readonly drive?: readonly string[];
  readonly memory: "normal" | "large";
  readonly lower?: boolean;
  readonly digits: string;
  readonly model: string;
}

export interface Plan {
  /** By the name of the segment that each becomes. The first drive comes first. */
  readonly drives: ReadonlyMap<string, DriveLayout>;
  readonly turnkey: string;
  readonly firstLine: string | undefined;
}

const FIRST_SEGMENT_NAME = "WORK";
const PROGRAM_EXTENSION = /\.(com|cmd)$/i;

function segmentNameFor(letter: string): string {
  return letter === "A" ? FIRST_SEGMENT_NAME : `DRIVE${letter}`;
}

function namedDrives(settings: readonly string[]): Map<string, string> {
  const folders = new Map<string, string>();
  for (const setting of settings) {
    const [, given = "", folder = ""] = /^(\w):?=(.+)$/s.exec(setting) ?? [];
    const letter = given.toUpperCase();
    if (!DRIVE_LETTERS.includes(letter)) {
      throw new Error(
        `--drive ${setting}: write LETTER=FOLDER, with one of ${DRIVE_LETTERS.join(" ")}.`,
      );
    }
    if (folders.has(letter)) {
      throw new Error(`--drive ${letter} is given twice.`);
    }
    folders.set(letter, folder);
  }
  return folders;
}

/** A program may be given as its file, which may be in a folder of its own. */
function cpmCommandFor(word: string, folder: string, layouts: DriveLayouts): string {
  const isPath = basename(word) !== word && statSync(word, { throwIfNoEntry: false })?.isFile();
  if (!isPath) {
    return word.replace(PROGRAM_EXTENSION, "");
  }
  const isElsewhere = resolve(dirname(word)) !== resolve(folder);
  const name = cpmNameFor(word).replace(PROGRAM_EXTENSION, "");
  return isElsewhere ? `${layouts.add(dirname(word))}:${name}` : name;
}

function planForCpm([word, ...rest]: string[], flags: RunFlags, boot: string): Plan {
  const named = namedDrives(flags.drive ?? []);
  const folders = [...(flags.dir ?? [])];
  const folder = named.get("A") ?? folders.pop() ?? ".";
  named.delete("A");
  const layouts = new DriveLayouts(folder, named);
  for (const other of folders) {
    printWarning(`${folder} is drive A:, so ${other} is drive ${layouts.add(other)}:.`);
  }
  const firstLine = word && [cpmCommandFor(word, folder, layouts), ...rest].join(" ");
  const letters = [...layouts.byLetter.keys()].sort();
  const settings = [
    `MEMORY=${flags.memory.toUpperCase()}`,
    "NAMES=HOST",
    ...letters.slice(1).map((letter) => `${letter}=${segmentNameFor(letter)}`),
  ];
  const drives = letters.map((letter) => [segmentNameFor(letter), layouts.byLetter.get(letter)]);
  return {
    drives: new Map(drives as [string, DriveLayout][]),
    turnkey: [boot, ...settings].join(" "),
    firstLine,
  };
}

export function planRun(command: string[], flags: RunFlags): Plan {
  const { kind, turnkey }: RunnableSystem = RUNNABLE_SYSTEMS[flags.os];
  if (flags.memory === "large" && flags.os !== "cpm") {
    throw new Error("--memory large is only for --os cpm.");
  }
  const boot = turnkey(flags.digits, flags.model);
  if (kind === "cpm") {
    return planForCpm(command, flags, boot);
  }
  const misplaced = (["drive", "strict", "quiet"] as const).find((name) => flags[name]);
  if (misplaced) {
    throw new Error(`--${misplaced} is only for --os cpm and --os tpm.`);
  }
  const folders = flags.dir ?? ["."];
  folders
    .slice(0, -1)
    .forEach((other) => printWarning(`${other} is left out: only the last --dir counts.`));
  const [word, ...rest] = command;
  return {
    drives: new Map([[FIRST_SEGMENT_NAME, plainLayout(folders.at(-1) ?? ".", false)]]),
    turnkey: boot,
    firstLine: word && [word.replace(PROGRAM_EXTENSION, ""), ...rest].join(" "),
  };
}
