// What benchmarks use from outside the harness: processes, tools, the corpus and period software.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { PACKAGE_ROOT } from "#server/package-root";
import { corpusPath, softwarePath } from "../support/outside-material.ts";
import { Missing } from "./harness.ts";

/** Where these files are once compiled. */
export const COMPILED = fileURLToPath(new URL(".", import.meta.url));
export const MDZOS = [process.execPath, join(PACKAGE_ROOT, "dist/command/mdzos.cjs")] as const;

/** With these Node takes longer to start, which would flatter whatever is measured against it. */
for (const name of ["NODE_OPTIONS", "NODE_EXTRA_CA_CERTS"]) {
  delete process.env[name];
}

const LONGEST_RUN_MS = 10 * 60 * 1000;

function required(path: string | undefined, what: string): string {
  if (!path) {
    throw new Missing(`Skipped for want of ${what}.`);
  }
  return path;
}

export function corpusFile(path: string): string {
  return required(corpusPath(path), path);
}

export function softwareFile(repository: string, path: string): string {
  return required(softwarePath(repository, path), `${repository}'s ${path}`);
}

/** The `mdzos` of an earlier release, which is built in the folder that MDZOS_BASELINE names. */
export function baselineCommand(): string {
  const folder = required(process.env.MDZOS_BASELINE, "MDZOS_BASELINE");
  return join(folder, "dist/command/mdzos.cjs");
}

export function tool(name: string): string {
  const candidates = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  return required(candidates.find(existsSync), `${name} on the PATH`);
}

interface Timing {
  readonly output: string;
  /** The user and system CPU time of all threads. */
  readonly seconds: number;
  readonly elapsedSeconds: number;
}

export function runTimed(command: readonly string[], input = ""): Timing {
  const script = 'TIMEFORMAT="%3R %3U %3S"; time "$@"';
  const parameters = ["--norc", "-c", script, "bash", ...command];
  const { status, stdout, stderr } = spawnSync("bash", parameters, {
    input,
    encoding: "latin1",
    timeout: LONGEST_RUN_MS,
  });
  if (status !== 0) {
    throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  }
  // Some locales write a decimal comma.
  const [real, user, system] = (stderr.trim().split("\n").at(-1) ?? "")
    .replaceAll(",", ".")
    .split(" ");
  return { output: stdout, seconds: Number(user) + Number(system), elapsedSeconds: Number(real) };
}
