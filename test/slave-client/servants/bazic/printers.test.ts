import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startSystem } from "../../../support/test-system.ts";
import { openBazic } from "./bazic-terminal.ts";

test("a printer's job ends at APPEND, CHAIN and READY", async () => {
  const printFolder = mkdtempSync(join(tmpdir(), "mdzos-bazic-"));
  onTestFinished(() => rmSync(printFolder, { recursive: true }));
  const terminal = await openBazic({ system: startSystem({ printFolder }) });
  terminal.put("MORE", '20 !#1,"B"\\CHAIN "LAST"');
  terminal.put("LAST", '10 !#1,"C",TAB(3),"D"');
  expect(await terminal.run('10 !#1,"A"\\APPEND "MORE"', '!#1,"E"')).toBe('READY\n!#1,"E"\n');
  const jobs = readdirSync(printFolder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".prn"))
    .map((name) => readFileSync(join(printFolder, name), "latin1"));
  expect(jobs.sort()).toEqual(["A\r\n", "B\r\n", "C  D\r\n", "E\r\n"]);
});
