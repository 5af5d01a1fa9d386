import { spawnSync } from "node:child_process";
import {
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newDraftIn, sweepDrafts } from "#server/host-disk/drafts";
import { replaceFile } from "#server/host-disk/whole-files";
import { temporaryFolder } from "../../support/running-master.ts";

test("a replaced file keeps its permissions, and a link to it stays a link", () => {
  const folder = temporaryFolder();
  const [real, link, dangling] = ["real", "link", "dangling"].map((name) => join(folder, name));
  writeFileSync(real, "old", { mode: 0o750 });
  symlinkSync("real", link);
  symlinkSync("new", dangling);
  replaceFile(link, "changed");
  replaceFile(dangling, "made");
  expect([readFileSync(real, "utf8"), statSync(real).mode & 0o777]).toEqual(["changed", 0o750]);
  expect([link, dangling].map((path) => lstatSync(path).isSymbolicLink())).toEqual([true, true]);
  expect(readdirSync(folder).sort()).toEqual(["dangling", "link", "new", "real"]);
});

test("only the drafts of processes that have ended are swept away", () => {
  const folder = temporaryFolder();
  const ended = spawnSync(process.execPath, ["--version"]).pid;
  const kept = [newDraftIn(""), `.mdzos-${process.ppid}-00000000-1.part`, "mine.part"];
  const abandoned = [`.mdzos-${ended}-00000000-1.part`, `.mdzos-${process.pid}-00000000-1.part`];
  [...kept, ...abandoned].forEach((name) => writeFileSync(join(folder, name), ""));
  sweepDrafts(folder);
  expect(readdirSync(folder).sort()).toEqual(kept.sort());
});
