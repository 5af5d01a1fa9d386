// What benchmarks use from outside the harness: processes, tools, the corpus and period software.
/* global process, URL */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";
import { Missing } from "./harness.js";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const MDZOS = [process.execPath, join(ROOT, "dist/command/mdzos.cjs")];

/** With these Node takes longer to start, which would flatter whatever is measured against it. */
for (const name of ["NODE_OPTIONS", "NODE_EXTRA_CA_CERTS"]) {
  delete process.env[name];
}

const LONGEST_RUN_MS = 10 * 60 * 1000;

// Node 20 cannot import TypeScript by itself.
const { module: material } = await runnerImport(join(ROOT, "test/support/outside-material.ts"));

function required(path, what) {
  if (!path) {
    throw new Missing(`Skipped for want of ${what}.`);
  }
  return path;
}

export function corpusFile(path) {
  return required(material.corpusPath(path), path);
}

export function softwareFile(repository, path) {
  return required(material.softwarePath(repository, path), `${repository}'s ${path}`);
}

export function tool(name) {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, name));
  return required(candidates.find(existsSync), `${name} on the PATH`);
}

/** Returns the output, the user and system CPU time of all threads, and the elapsed time. */
export function runTimed(command, input = "") {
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
  const [real, user, system] = stderr.trim().split("\n").at(-1).replaceAll(",", ".").split(" ");
  return { output: stdout, seconds: Number(user) + Number(system), elapsedSeconds: Number(real) };
}
