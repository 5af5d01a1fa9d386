import { expect, test } from "vitest";
import { attachRaw, sectorOf } from "../../support/raw-slave.ts";
import { startSystem } from "../../support/test-system.ts";

const [REPORT, CHECK, FORMAT] = [0, 1, 2];

test("Command 19 reports a drive's sets and spares", async () => {
  const operator = await attachRaw(startSystem({ hardDrives: [26, 10] }));
  expect((await operator.send([19, REPORT, 6])).command.slice(4, 8)).toEqual([0, 80, 0, 128]);
});

test("Command 19 refuses what is not permitted, and changes nothing", async () => {
  const system = startSystem({ hardDrives: [26, 10] });
  const operator = await attachRaw(system);
  const alice = await attachRaw(system, "alice");
  const kept = system.createSegment({
    name: "KEPT",
    kind: "cpm",
    sectors: 1024,
    access: "open",
    drive: 6,
  });
  expect((await alice.send([19, FORMAT, 6])).byte(5)).toBe(3);
  await alice.assign(kept);
  const cases = [
    [[9, 6], 1],
    [[CHECK, 6, 80], 1],
    [[REPORT, 7], 2],
    [[FORMAT, 1], 2],
    [[FORMAT, 6], 4],
    [[FORMAT, 5], 5],
  ] as const;
  for (const [request, code] of cases) {
    expect((await operator.send([19, ...request])).byte(5)).toBe(code);
  }
  expect(system.listSegments()).toContainEqual(kept);
});

test("Command 19 formats nothing while the SEGMENT file is damaged", async () => {
  const operator = await attachRaw(startSystem());
  await operator.write(5, 8, sectorOf(0x41));
  expect((await operator.send([19, FORMAT, 6])).byte(5)).toBe(6);
});
