import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { corpusPath } from "../../../support/outside-material.ts";
import { openBazic } from "./bazic-terminal.ts";

const folder = corpusPath("bazic/cases") ?? "";
const programs = folder ? readdirSync(folder).filter((name) => name.endsWith(".bas")) : [];

function textOfCase(name: string, extension: string) {
  const path = join(folder, name.replace(/bas$/, extension));
  return existsSync(path) ? readFileSync(path, "latin1") : "";
}

function numbersIn(text: string) {
  return text.trim().split(/\s+/).map(Number);
}

describe.skipIf(!folder)("what North Star BASIC printed", () => {
  test.each(programs)("%s", async (name) => {
    const terminal = await openBazic({ digits: Number(/precision_(\d+)/.exec(name)?.[1] ?? 8) });
    for (const line of textOfCase(name, "bas").trimEnd().split("\n")) {
      await terminal.type(line);
    }
    const replies = textOfCase(name, "in").split("\n").slice(0, -1);
    const shown = (await terminal.say("RUN", ...replies)).slice(1);
    const expected = textOfCase(name, "out");
    if (name.startsWith("approx")) {
      const wanted = numbersIn(expected);
      const ratios = numbersIn(shown).map((value, index) => value / wanted[index]);
      expect(ratios).toEqual(wanted.map(() => expect.closeTo(1, 5)));
    } else {
      expect(shown).toBe(expected);
    }
  });
});
