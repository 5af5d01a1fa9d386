import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { mdzos } from "../../support/command-line.ts";
import { setOption } from "../../support/menus.ts";
import { startTestMaster } from "../../support/running-master.ts";

test("reinstall puts back a changed program, and with --settings a changed menu", async () => {
  const { system, dataFolder } = await startTestMaster();
  const env = { MDZOS_DATA: dataFolder };
  system.files(system.operator, "SYSTEM").put("CONTROL.bas", bytesOf("1 END"), { replace: true });
  setOption(system, { name: "MINE" });
  expect((await mdzos(["reinstall"], { env })).stdout).toContain("Put back CONTROL.");
  expect((await mdzos(["reinstall", "--settings"], { env })).stdout).toContain("Put back MENU1&.");
});
