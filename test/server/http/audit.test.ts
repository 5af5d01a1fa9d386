import { expect, test } from "vitest";
import { MAX_ENTRIES_PER_KIND } from "#server/system/audit-trail";
import { bearer, call } from "../../support/http.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

const SECRET = "correct horse battery";

test("changes and sign-ins are entered, outlast a restart, and hold no secret", async () => {
  const master = await startTestMaster();
  const headers = bearer(master.token);
  const added = await call(master, "api/users", { method: "POST", headers, json: { name: "ada" } });
  const { token, url } = await added.json();
  await call(master, "api/users", { method: "POST", headers, json: { name: "ada" } });
  await call(master, "api/users", { headers });
  await fetch(url, { redirect: "manual" });
  const asAda = { method: "PUT", headers: bearer(token) };
  await call(master, "api/users/ada/password", { ...asAda, json: { password: SECRET } });
  await call(master, "api/segments/CPM/files/a%3Cb.txt?user=3", { ...asAda, body: SECRET });
  await call(master, "sign-in", { method: "POST", json: { name: SECRET, password: "ada" } });
  await master.close();

  const again = await startTestMaster({ dataFolder: master.dataFolder });
  const read = async (query = "") =>
    (await call(again, `api/audit${query}`, { headers: bearer(again.token) })).json();
  const entries = await read();
  expect(entries.map(({ account, action, detail }) => [account, action, detail])).toEqual([
    ["", "Sign in with a password", "refused"],
    ["ada", "Upload a file", "segment: CPM, name: a<b.txt, user: 3"],
    ["ada", "Set or remove a password", "name: ada"],
    ["ada", "Sign in with a link", ""],
    ["operator", "Add an account", "name: ada, role: user, pinnedSlave: null"],
  ]);
  expect(entries[0].address).toBe("127.0.0.1");
  expect(await read("?search=UPLOAD")).toEqual([entries[1]]);
  expect(await read("?search=%25'")).toEqual([]);
  expect(await read(`?before=${entries[1].id}&limit=2`)).toEqual(entries.slice(2, 4));
});

test("a flood of one kind is trimmed, and pushes out no entry of another", () => {
  const { audit, store } = startSystem();
  const entry = { account: "ada", address: "", detail: "" };
  audit.record({ ...entry, kind: "operator", action: "Kept" });
  store.database.exec(
    `WITH RECURSIVE flood (n) AS (SELECT 1 UNION SELECT n + 1 FROM flood WHERE n < ${MAX_ENTRIES_PER_KIND})
     INSERT INTO audit SELECT NULL, 0, 'user', '', '', n, '' FROM flood`,
  );
  audit.record({ ...entry, kind: "user", action: "Newest" });
  const actions = audit.list({ limit: 2 * MAX_ENTRIES_PER_KIND }).map(({ action }) => action);
  expect(actions).toHaveLength(MAX_ENTRIES_PER_KIND + 1);
  expect([actions[0], ...actions.slice(-2)]).toEqual(["Newest", "2", "Kept"]);
});
