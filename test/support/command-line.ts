// The built `mdzos` command, run as a user runs it.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { reportError } from "#server/cli/output";
import { createProgram } from "#server/cli/program";
import { PACKAGE_ROOT } from "#server/package-root";
import { temporaryFolder } from "./running-master.ts";

export const MDZOS = join(PACKAGE_ROOT, "dist/command/mdzos.cjs");

interface Options {
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
}

/** Starts the command, and leaves its standard input open. It is killed when the test ends. */
export function startMdzos(parameters: string[], { env, cwd }: Options = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("MDZOS_"));
  const child = spawn(process.execPath, [MDZOS, ...parameters], {
    env: { ...Object.fromEntries(inherited), ...env },
    cwd: cwd ?? temporaryFolder(),
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("latin1").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => {});
  const ended = new Promise<typeof output & { code: number | null }>((resolve) =>
    child.on("close", (code) => resolve({ ...output, code })),
  );
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
  });

  function untilPrinted(pattern: RegExp) {
    return new Promise<RegExpExecArray>((resolve, reject) => {
      const check = () => {
        const match = pattern.exec(output.stdout);
        return match && resolve(match);
      };
      check();
      child.stdout.on("data", check);
      void ended.then(() => reject(new Error(`mdzos ended without ${pattern}: ${output.stderr}`)));
    });
  }
  return { child, ended, untilPrinted };
}

export function mdzos(parameters: string[], options: Options = {}) {
  const { child, ended } = startMdzos(parameters, options);
  child.stdin.end(options.input);
  return ended;
}

/** A command on a data folder, run in this process, which is quicker. */
export async function command(data: string, ...words: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => Boolean((printed[name] += text))),
  );
  await createProgram()
    .parseAsync([...words, "--data", data], { from: "user" })
    .catch(reportError);
  spies.forEach((spy) => spy.mockRestore());
  const code = process.exitCode ?? 0;
  process.exitCode = undefined;
  return { ...printed, code };
}

/** `mdzos serve` on a free port, once it is ready. */
export async function serve(data = temporaryFolder(), env = {}) {
  const server = startMdzos(["serve", "--data", data, "--port", "0"], { env });
  const [link] = await server.untilPrinted(/http:\S+(?=\n)/);
  return { ...server, data, link, url: new URL(link).origin };
}
