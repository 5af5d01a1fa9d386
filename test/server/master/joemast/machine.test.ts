import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FileLocks } from "#server/master/locks/file-locks";
import { Processor, T_STATE_BUDGET } from "#server/master/processor/processor";
import { JOEMAST_FOLDER } from "#server/master/processor/source";
import { gatherMetrics } from "#server/metrics/registry";
import { loadJoemast } from "#server/system/joemast-self-test";
import { attachRaw, sectorOf, segmentNamed } from "#test/support/raw-slave";
import { temporaryFolder } from "#test/support/running-master";
import { openTerminal, startSystem } from "#test/support/test-system";

test("an idle master runs no instructions, and its T-states are a metric", async () => {
  const system = startSystem();
  const { processor } = system.master.state;
  const atStart = processor.tStates;
  await openTerminal(system);
  await new Promise((resolve) => setTimeout(resolve, 50));
  const afterBoot = processor.tStates;
  await new Promise((resolve) => setTimeout(resolve, 100));

  expect(afterBoot).toBeGreaterThan(atStart);
  expect(await gatherMetrics(new Map([["main", system]])).metrics()).toContain(
    `mdzos_master_tstates_total{system="main"} ${afterBoot}\n`,
  );
});

test("no slave's sector is ever in the Z80's memory", async () => {
  const system = startSystem();
  const alice = await attachRaw(system, "alice");
  await alice.assign(segmentNamed(system, "ALICE-M"));
  await alice.write(1, 9, sectorOf(0xa5));
  expect((await alice.read(1, 9)).data).toEqual(sectorOf(0xa5));
  expect(Buffer.from(system.master.state.processor.memory).includes(Buffer.alloc(8, 0xa5))).toBe(
    false,
  );
});

test("64 slaves have eight files each, and a handle is found past all of theirs", () => {
  const processor = new Processor();
  const slaves = Array.from({ length: 64 }, (_, index) => ({ number: index + 1 }));
  const locks = new FileLocks(processor, new Map(slaves.map((slave) => [slave.number, slave])));
  const files = Array.from({ length: 511 }, (_, index) => ({
    handle: index + 1,
    drive: 5,
    address: index,
    openers: [Math.floor(index / 8) + 1],
  }));
  locks.restore({ lastHandle: 0xffff, files }, (number) => slaves[number - 1]);

  expect(locks.open(slaves[63], 6, 0)).toBe(512);
  expect(processor.tStates).toBeLessThan(T_STATE_BUDGET);
  expect([locks.open(slaves[63], 6, 1), locks.lock(slaves[63], 512)]).toEqual([undefined, 0]);
  expect(locks.holderOf(6, 0)).toBe(slaves[63]);
});

describe("a changed JOEMAST", () => {
  /** The main file and the changed one, in a folder of their own. */
  function changed(name: string, change: (source: string) => string) {
    const folder = temporaryFolder();
    cpSync(join(JOEMAST_FOLDER, "joemast.asm"), join(folder, "joemast.asm"));
    writeFileSync(join(folder, name), change(readFileSync(join(JOEMAST_FOLDER, name), "utf8")));
    return join(folder, "joemast.asm");
  }

  test("runs, even as Notepad saves it", async () => {
    const path = changed("console.asm", (source) =>
      `\uFEFF${source.replaceAll(" BOOTED", " IS UP")}`.replaceAll("\n", "\r\n"),
    );
    const system = startSystem({ joemast: await loadJoemast(path) });
    await (await attachRaw(system)).send([0]);
    expect(system.consoleLog.history().map(({ text }) => text)).toEqual(["SLAVE 1 IS UP"]);
  });

  test.each([
    [
      "04-return-user.asm",
      "ld      a, (slave)",
      "ld q, 1",
      /04-return-user.asm, line 6: .*ld q, 1/,
    ],
    [
      "04-return-user.asm",
      "ld      a, (slave)",
      "xor a",
      /wrong answer, in Command 4 \(return_user/,
    ],
    ["15-printer-release.asm", "inc     c", "nop", /still running .* in Command 15/],
    ["executive.asm", "im      2", "halt", /self-test: it halted for good/],
    ["joemast.asm", /[^]*/, "", /does not define tables_start/],
    ["joemast.asm", "fifo.asm", "nowhere.asm", /joemast.asm, line \d+: .*nowhere.asm/],
  ])("is refused when %s has %s changed to %j", async (name, from, to, cause) => {
    const path = changed(name, (source) => source.replace(from, to));
    await expect(loadJoemast(path)).rejects.toThrow(cause);
  });
});
