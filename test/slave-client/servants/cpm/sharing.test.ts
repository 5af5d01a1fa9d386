import { expect, test } from "vitest";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { attachRaw, segmentNamed } from "../../../support/raw-slave.ts";
import { openTerminal } from "../../../support/test-system.ts";
import { diskOf, DMA, FCB, startCaller, startCpm, startSharedSystem } from "./cpm-terminal.ts";

/** Overwrites the first record of a file with its command tail. It leaves the file open. */
const SCRIBBLE = `
        ld de, 5Ch
        ld c, 15
        call 5
        ld de, 5Ch
        ld c, 21
        call 5
`;

test("while a lone writer has the disk, a board is told who it is, and can try again", async () => {
  const system = startSharedSystem();
  const disk = diskOf(system);
  disk.put({ "A.TXT": "old\n", "B.TXT": "b\n" });
  const alice = await attachRaw(system, "alice");
  await alice.assign(segmentNamed(system, "CPM"));
  const bob = await openTerminal(system, "bob");
  expect(bob.output).toContain("read only: alice has it at slave 1");
  expect(await bob.type("TYPE A.TXT")).toContain("old");
  expect(await bob.type("STAT")).toContain("A: R/O");
  expect(await bob.type("ERA A.TXT")).toContain("Bdos Err On A: R/O (alice has CPM at slave 1)");
  expect(await bob.press(" ")).toBe("\r\nA>");
  await bob.type("ERA A.TXT");
  expect(await bob.press("c")).toContain("NO FILE");

  expect(await bob.type("ERA A.TXT")).toContain("R tries again");
  await alice.assign(segmentNamed(system, "CPM"));
  expect(await bob.press("r")).toContain("Bdos Err On A: R/O");
  await alice.leave();
  expect(await bob.press("r")).toBe("\r\nA>");
  expect(disk.names()).toEqual(["B.TXT"]);
});

test.each([
  ["waits for a key", " ld c, 1\n jp 5"],
  ["polls for a key", "poll: ld c, 11\n call 5\n or a\n jr z, poll\n ret"],
  ["ends", " jp 0"],
])("what a program has written is on the disk when it %s", async (_, ending) => {
  const { system, type } = await startCpm({ "A.TXT": "old\n", "W.COM": SCRIBBLE + ending });
  const bob = await openTerminal(system, "bob");
  await bob.type("TYPE A.TXT");
  await type("W A.TXT FRESH");
  expect(await bob.type("TYPE A.TXT")).toContain("FRESH");
});

test("a file that the master puts between two writes harms neither", async () => {
  const { bdos, name, memory, disk } = await startCaller({}, 256);
  await bdos(Call.make, name("MINE.DAT"));
  for (let record = 0; record < 40; record++) {
    memory.write(DMA, pattern(40 * 128).subarray(record * 128, (record + 1) * 128));
    await bdos(Call.writeSequential, FCB);
    if (record % 8 === 7) {
      disk.put({ [`PUT${record}.DAT`]: pattern(2048, record) });
    }
  }
  expect((await bdos(Call.close, FCB)).a).toBe(0);
  expect(disk.bytes("MINE.DAT")).toEqual(pattern(40 * 128));
  for (const record of [7, 15, 23, 31, 39]) {
    expect(disk.bytes(`PUT${record}.DAT`)).toEqual(pattern(2048, record));
  }
});

test("two boards' batches never meet", async () => {
  const {
    system,
    terminal: alice,
    disk,
  } = await startCpm({
    "WAIT.COM": " ld c, 1\n jp 5",
    "JOB.SUB": "WAIT\n; $1 ONE\n; $1 TWO\n",
  });
  await alice.type("SUBMIT JOB ALICE");
  const bob = await openTerminal(system, "bob");
  await bob.type("SUBMIT JOB BOB");
  expect(await bob.press(" ")).toMatch(/BOB ONE.*BOB TWO/s);
  alice.slave.dispose();
  await bob.type("DIR");
  await bob.press("\x03");
  expect(bob.output).not.toContain("ALICE");
  expect(disk.names()).not.toContain("$$$.SUB");
});
