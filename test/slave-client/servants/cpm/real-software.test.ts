import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { corpusPath, softwarePath } from "../../../support/outside-material.ts";
import { software, startCpm, type Files } from "./cpm-terminal.ts";

interface Scenario {
  name: string;
  files: { repo: string; path: string; as: string }[];
  inputs: Files;
  type: string[];
  expect: string[];
}

const scenarioFile = corpusPath("cpm/scenarios.json");
const scenarios: Scenario[] = scenarioFile ? JSON.parse(readFileSync(scenarioFile, "utf8")) : [];

const runs = ["BOOTCPM,5", "BOOTTPM,5"].flatMap((turnkey) =>
  scenarios.map((scenario) => ({ ...scenario, turnkey })),
);

test.for(runs)("$name after $turnkey", async (scenario, { skip }) => {
  const programs = scenario.files.map(({ repo, path, as }) => [as, software(repo, path)] as const);
  skip(programs.some(([, data]) => data === undefined));
  const files = { ...Object.fromEntries(programs), ...scenario.inputs } as Files;
  const { terminal } = await startCpm(files, undefined, { turnkey: scenario.turnkey });
  // Pasted, each line comes when the program waits for it.
  await terminal.type(scenario.type.join("\r"));
  const shown = terminal.output.replace(/[\x80-\xff]/g, (character) =>
    String.fromCharCode(character.charCodeAt(0) & 0x7f),
  );
  for (const text of scenario.expect) {
    expect(shown).toContain(text);
  }
});

const suite = softwarePath("skx/cpm-test", "");

test.skipIf(!suite)("skx/cpm-test", async () => {
  const names = readdirSync(suite!).filter((name) => name.endsWith(".COM"));
  const programs = names.map((name) => [name, readFileSync(`${suite}/${name}`)]);
  const { type } = await startCpm(Object.fromEntries(programs));
  expect(names).toHaveLength(17);
  for (const name of names) {
    expect(await type(name.replace(".COM", "")), name).toContain("PASSED.");
  }
});
