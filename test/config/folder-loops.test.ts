import { expect, test } from "vitest";
import { findLoopingImports } from "#config/build/folder-loops";

test("folders that import each other are a loop, though no files do", () => {
  const there = ["s/master/commands/34.ts", "s/system/changes.ts"];
  const back = ["s/system/deep/system.ts", "s/master/master.ts"];
  const aside = ["s/master/master.ts", "s/log.ts"];
  expect(findLoopingImports([there, back, aside])).toEqual([there, back]);
});

test("a loop may pass through a file beside the folders", () => {
  const imports = [
    ["s/dos/calls.ts", "s/session.ts"],
    ["s/session.ts", "s/machine/keys.ts"],
    ["s/machine/computer.ts", "s/dos/files.ts"],
  ];
  expect(findLoopingImports(imports)).toEqual(imports);
  expect(findLoopingImports(imports.slice(1))).toEqual([]);
});
