import { expect, test } from "vitest";
import { withWholeFileName } from "#server/http/file-addresses";
import { startTestMaster } from "../../support/running-master.ts";

test("a MULTIDOS file is reached whether or not a proxy has decoded its slash", async () => {
  const master = await startTestMaster();
  master.system.files(master.system.operator, "TRS80").put("a.txt", Buffer.from("Hi"), {});
  const headers = { authorization: `Bearer ${master.invite("alice").token}` };
  for (const name of ["A%2FTXT", "A/TXT", "A/TXT?text=true"]) {
    const url = new URL(`/systems/main/api/segments/TRS80/files/${name}`, master.url);
    expect(await (await fetch(url, { headers })).text()).toBe("Hi");
  }
});

test("restoring keeps its own part of the address", () => {
  const files = "/systems/main/api/snapshots/7/files";
  expect(withWholeFileName(`${files}/A/CMD/restore`)).toBe(`${files}/A%2FCMD/restore`);
  expect(withWholeFileName(`${files}/A/restore`)).toBe(`${files}/A/restore`);
});
