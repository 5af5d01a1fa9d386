// Other people's programs that tests run, such as clients and proxies.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";

/** Undefined, with a notice, if it is not installed. */
export function findProgram(name: string) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const path = folders
    .map((folder) => join(folder, name))
    .find((candidate) => existsSync(candidate));
  if (!path) {
    console.warn(`Skipping what needs ${name}: it is not installed.`);
  }
  return path;
}

/** Runs a program as if at a terminal. It is killed when the test ends. */
export function converse(program: string, parameters: string[], env: Record<string, string> = {}) {
  const child = spawn(program, parameters, { env: { PATH: process.env.PATH, ...env } });
  const ended = new Promise<number | null>((resolve) => child.on("close", resolve));
  let output = "";
  let seen = 0;
  let check = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
      check();
    });
  }
  child.stdin.on("error", () => {});
  onTestFinished(async ({ task }) => {
    child.kill("SIGKILL");
    await ended;
    if (task.result?.state === "fail") {
      console.log(`${program} ended with: ${JSON.stringify(output.slice(-1000))}`);
    }
  });

  /** Waits for text that comes after whatever was waited for last. */
  function untilShown(text: string) {
    return new Promise<void>((resolve, reject) => {
      check = () => {
        const index = output.indexOf(text, seen);
        if (index >= 0) {
          seen = index + text.length;
          check = () => {};
          resolve();
        }
      };
      check();
      void ended.then(() => reject(new Error(`${program} ended without showing ${text}`)));
    });
  }

  return {
    child,
    ended,
    untilShown,
    output: () => output,
    async answer(prompt: string, keys: string) {
      await untilShown(prompt);
      child.stdin.write(keys);
    },
  };
}
