import { expect, test } from "vitest";
import { printedTexts } from "../../../support/printing.ts";
import { openBazic } from "./bazic-terminal.ts";

test("a printer's job ends at APPEND, CHAIN and READY", async () => {
  const terminal = await openBazic();
  terminal.put("MORE", '20 !#1,"B"\\CHAIN "LAST"');
  terminal.put("LAST", '10 !#1,"C",TAB(3),"D"');
  expect(await terminal.run('10 !#1,"A"\\APPEND "MORE"', '!#1,"E"')).toBe('READY\n!#1,"E"\n');
  expect(await printedTexts(terminal.system)).toEqual(["A\r\n", "B\r\n", "C  D\r\n", "E\r\n"]);
});
