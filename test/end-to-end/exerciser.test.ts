import { dirname } from "node:path";
import { expect, test } from "vitest";
import { mdzos } from "../support/command-line.ts";
import { softwarePath } from "../support/outside-material.ts";

const zexall = softwarePath("agn453/ZEXALL", "zexall.com");

test.skipIf(!zexall)("mdzos run passes ZEXALL", async () => {
  const { code, stdout } = await mdzos(["run", "--dir", dirname(zexall), "ZEXALL"]);
  expect([code, stdout.match(/ OK/g).length]).toEqual([0, 67]);
  expect(stdout).toContain("Tests complete");
});
