import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSettings } from "#server/settings/settings";
import { bearer, call } from "../../support/http.ts";
import { dispatch, printJob, untilStates } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

async function withMaster() {
  const master = await startTestMaster();
  const as = (token: string) => (method: string, path: string, json?: unknown) =>
    call(master, `api/${path}`, { method, json, headers: bearer(token) });
  return {
    system: master.system,
    slave: await attachRaw(master.system, "alice"),
    operator: as(master.token),
    alice: as(master.invite("alice").token),
    bob: as(master.invite("bob").token),
  };
}

const json = async (response) => (await response).json();

test("every queue operation has a route, and nobody reaches another's job", async () => {
  const { system, slave, operator, alice, bob } = await withMaster();
  expect((await alice("PATCH", "spool/printers/129", { paused: true })).status).toBe(403);
  await operator("PATCH", "spool/printers/129", { paused: true });
  await printJob(slave, "one\tx\r\n");
  expect(await json(alice("GET", "spool/printers"))).toMatchObject([
    { device: 129, paused: true, waiting: 1, mode: "spooled", delivery: "tray" },
    { device: 131, paused: false },
  ]);

  const steps = [
    ["POST", "1/hold", undefined, { state: "held" }],
    ["PATCH", "1", { copies: 2 }, { copies: 2, banner: false }],
    ["POST", "1/release", undefined, { state: "queued" }],
    ["POST", "1/reprint", undefined, { id: 2, copies: 1 }],
    ["POST", "2/move", { position: 1 }, { id: 2 }],
    ["POST", "1/cancel", undefined, { state: "cancelled" }],
    ["GET", "1", undefined, { printer: 129, slave: 1, bytes: 7, owner: "alice", title: "one x" }],
  ] as const;
  for (const [method, path, body, job] of steps) {
    expect((await bob(method, `spool/jobs/${path}`, body)).status).toBe(404);
    expect(await json(alice(method, `spool/jobs/${path}`, body))).toMatchObject(job);
  }
  expect((await bob("GET", "spool/jobs/1/document")).status).toBe(404);
  expect((await bob("DELETE", "spool/jobs/1")).status).toBe(404);
  expect((await alice("DELETE", "spool/jobs/1")).status).toBe(204);
  expect(await json(bob("GET", "spool/jobs"))).toEqual([]);
  expect(await json(operator("GET", "spool/jobs"))).toMatchObject([{ id: 2 }]);
  expect(await json(operator("GET", "spool/jobs?own=true"))).toEqual([]);

  await operator("PATCH", "spool/printers/129", { paused: false });
  await untilStates(system, "done");
  const text = await alice("GET", "spool/jobs/2/document?format=text");
  expect(await text.text()).toBe("one     x\n");
  expect(text.headers.get("content-disposition")).toBe(
    'attachment; filename="job-00002-alice.txt"',
  );
  const pdf = await alice("GET", "spool/jobs/2/document?columns=132&pageSize=a4");
  expect(await pdf.text()).toMatch(/^%PDF[^]*MediaBox \[0 0 841.89 595.28\]/);
});

test("an operator broadcasts, and reads the console log", async () => {
  const { slave, operator } = await withMaster();
  await dispatch(slave, 0, 127, "OUT OF PAPER\r\n");
  const text = "Café “closes”\x1b\nat 5";
  expect(await json(operator("POST", "broadcast", { text }))).toEqual({ slaves: [1] });
  expect((await operator("POST", "broadcast", { text: "x".repeat(241) })).status).toBe(400);
  expect(await json(operator("GET", "console-log"))).toMatchObject([
    { id: 1, source: "slave", slave: 1, account: "alice", text: "OUT OF PAPER" },
    { id: 2, source: "broadcast", account: "operator", text: 'Cafe "closes" at 5' },
  ]);
  expect(await json(operator("GET", "console-log?after=1"))).toHaveLength(1);
});

function settingsOf(contents: object) {
  const dataFolder = temporaryFolder();
  writeFileSync(join(dataFolder, "settings.json"), JSON.stringify(contents));
  return loadSettings({ dataFolder, environment: {}, flags: {} });
}

test("printers and limits come from the settings", () => {
  const given = { printers: { 103: { pageSize: "A4" } }, spool: { jobSize: "1M" } };
  expect(settingsOf(given)).toMatchObject({
    printers: { 103: { pageSize: "a4" } },
    spool: { jobSize: 1024 * 1024 },
  });
});

test.each([
  [{ printers: { 104: {} } }, /"printers.104".*odd number from 103 to 125/],
  [{ printers: { 129: { command: "lp -d x" } } }, /"printers.129.command".*program and its/],
  [{ printers: { 129: { command: [] } } }, /"printers.129.command"/],
  [{ printers: { 129: { command: ["x"], folder: "y" } } }, /not both/],
  [{ spool: { jobSize: "0" } }, /"spool.jobSize".*above 0/],
])("%j is refused with its cause", (contents, cause) => {
  expect(() => settingsOf(contents)).toThrow(cause);
});
