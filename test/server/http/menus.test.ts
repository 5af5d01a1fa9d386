import { expect, test } from "vitest";
import { bearer, call } from "../../support/http.ts";
import { openMenu } from "../../support/menu-terminal.ts";
import { startTestMaster } from "../../support/running-master.ts";

test("an option that is written by HTTP is in a terminal's menu, and a stale write is refused", async () => {
  const master = await startTestMaster();
  const headers = bearer(master.token);
  const { version, options } = await (await call(master, "api/menus/menu1", { headers })).json();
  const option = { ...options[1], passwordMark: undefined, name: "CLUB NIGHT" };
  const write = (json: object) =>
    call(master, "api/menus/MENU1/options/9", { method: "PUT", headers, json });

  expect((await write({ version, option: { ...option, name: "CAFÉ" } })).status).toBe(400);
  expect((await write({ version, option, password: "quill" })).status).toBe(200);
  const stale = await write({ version, option: { ...option, name: "LOST" } });
  expect([stale.status, (await stale.json()).error]).toEqual([409, "changed"]);
  expect(master.system.audit.list({ limit: 9 })).toMatchObject([
    { action: "Change a menu option", detail: "MENU1 option 9: CLUB NIGHT" },
  ]);

  const terminal = await openMenu(master.system, "ada");
  expect(terminal.output).toContain("CLUB NIGHT");
  expect(await terminal.choose("9")).toContain("Password");
  await terminal.pressUntil("quill\r", "A>");
});
