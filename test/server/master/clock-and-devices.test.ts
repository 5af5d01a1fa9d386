import { join } from "node:path";
import pino from "pino";
import { describe, expect, test } from "vitest";
import { printedTexts } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

describe("Command 12", () => {
  const timeOf = async (slave, command = [12, 0]) =>
    (await slave.send(command)).command.slice(2, 8);
  const start = new Date(2026, 11, 20, 13, 14, 15).getTime();

  test("reads the time in binary, with the year from 1900", async () => {
    expect(await timeOf(await attachRaw(startSystem({ now: () => start })))).toEqual([
      15, 14, 13, 20, 12, 126,
    ]);
  });

  test("an operator sets it, and it runs on across a restart", async () => {
    const path = join(temporaryFolder(), "main.sqlite");
    const system = startSystem({ path, now: () => start });
    await timeOf(await attachRaw(system), [12, 1, 0, 30, 9, 22, 6, 82]);
    system.close();
    const later = startSystem({ path, now: () => start + 61_000 });
    expect(await timeOf(await attachRaw(later, "alice"))).toEqual([1, 31, 9, 22, 6, 82]);
  });

  test.each([
    ["alice", [0, 30, 9, 22, 6, 82]],
    ["operator", [0, 30, 9, 31, 4, 82]],
    ["operator", [60, 30, 9, 22, 6, 82]],
  ])("%s cannot set %j, and is answered the true time", async (account, time) => {
    const slave = await attachRaw(startSystem({ now: () => start }), account);
    expect(await timeOf(slave, [12, 1, ...time])).toEqual([15, 14, 13, 20, 12, 126]);
  });
});

describe("Commands 14 and 15", () => {
  const dispatch = (slave, operation, device, text = "") =>
    slave.send([
      14,
      operation,
      device,
      slave.number,
      0,
      text.length,
      ...Buffer.from(text.slice(0, 26)),
    ]);
  const codeOf = async (...request) => (await dispatch(...request)).byte(5);

  async function withPrinters(options = {}) {
    const system = startSystem({ spool: { printers: { 129: { mode: "direct" } } }, ...options });
    return { system, alice: await attachRaw(system, "alice"), bob: await attachRaw(system, "bob") };
  }

  test("a direct printer is its first user's until released", async () => {
    const { system, alice, bob } = await withPrinters();
    expect([await codeOf(alice, 0, 129, "first "), await codeOf(alice, 0, 129, "job")]).toEqual([
      0, 0,
    ]);
    expect([
      await codeOf(bob, 0, 129, "x"),
      await codeOf(bob, 4, 129),
      await codeOf(bob, 4, 131),
    ]).toEqual([4, 4, 0]);
    expect((await bob.send([15, 129])).byte(3)).toBe(1);
    expect((await alice.send([15, 0xff])).byte(3)).toBe(0);
    expect(await codeOf(bob, 0, 129, "second job")).toBe(0);

    expect(await printedTexts(system)).toEqual(["first job", "second job"]);
  });

  test("the master's CRT is the log, a line at a time", async () => {
    const lines = [];
    const { alice } = await withPrinters({
      log: pino({}, { write: (line) => lines.push(JSON.parse(line)) }),
    });
    await dispatch(alice, 0, 127, "HELLO\x1b ");
    await dispatch(alice, 0, 127, "THERE\r\n");
    expect(lines.at(-1)).toMatchObject({ slave: alice.number, text: "HELLO THERE" });
  });

  test.each([
    [1, 126, 1],
    [2, 126, 1],
    [3, 128, 1],
    [0, 126, 2],
    [1, 129, 2],
    [0, 103, 2],
    [0, 3, 2],
    [1, 130, 5],
    [5, 129, 7],
    [0, 99, 8],
  ])("subcommand %i on device %i gets %i", async (operation, device, code) => {
    const { alice } = await withPrinters();
    expect(await codeOf(alice, operation, device, "x")).toBe(code);
  });

  test("a burst is at most 26 bytes", async () => {
    const { alice } = await withPrinters();
    expect(await codeOf(alice, 0, 127, "x".repeat(26))).toBe(0);
    const answer = await dispatch(alice, 0, 127, "x".repeat(30));
    expect([answer.byte(5), answer.byte(6)]).toEqual([6, 4]);
  });

  test("a slave cannot speak as another", async () => {
    const { alice, bob } = await withPrinters();
    expect((await alice.send([14, 0, 129, bob.number, 0, 1, 65])).byte(5)).toBe(8);
  });

  test("the lock table is heeded, both while it is fetched and once it is stored", async () => {
    const { system, alice, bob } = await withPrinters();
    const operator = await attachRaw(system);
    const { data } = await operator.send([8, 0, 0]);
    expect([await codeOf(alice, 4, 129), (await alice.send([15, 0xff])).byte(3)]).toEqual([9, 1]);
    data.set([1, bob.number], 129 * 2);
    await operator.send([8, 1, 0], data);
    expect([await codeOf(alice, 4, 129), await codeOf(bob, 4, 129)]).toEqual([3, 0]);
  });
});
