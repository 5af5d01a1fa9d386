// The bundle that `mdzos run` starts from. test/server/cli/ runs the command itself.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "#server/package-root";
import { systemFiles } from "#server/system/system-sources";
import { MDZOS } from "../support/command-line.ts";
import { temporaryFolder } from "../support/running-master.ts";

const FOLDER = join(PACKAGE_ROOT, "dist", "command");

test("Node takes the bytecode, and the source is as the launcher reads it", () => {
  expect(readFileSync(join(FOLDER, "run.js")).every((code) => code < 0x80)).toBe(true);
  const script = `new vm.Script(fs.readFileSync("run.js", "latin1"), {
    cachedData: fs.readFileSync("run.bytecode") }).cachedDataRejected`;
  expect(String(execFileSync(process.execPath, ["-p", script], { cwd: FOLDER }))).toMatch(/false/);
});

test("the ready-made system files are those of the sources", () => {
  const expected = Buffer.concat(systemFiles().map(({ data }) => data));
  expect(readFileSync(join(FOLDER, "run.data")).includes(expected)).toBe(true);
});

test("a Node that turns the bytecode down runs the same", () => {
  const output = execFileSync(process.execPath, ["--no-opt", MDZOS, "run", "--os", "bazic"], {
    cwd: temporaryFolder(),
    input: "PRINT SQRT(2)\n",
  });
  expect(String(output)).toContain("1.4142136");
});
