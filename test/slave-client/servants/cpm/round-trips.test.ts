// What the link costs, and that nothing which saves a round trip shows anything stale.
import { expect, test } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { attachRaw, diskCommand, sectorOf, segmentNamed } from "../../../support/raw-slave.ts";
import { countingRoundTrips } from "../../../support/round-trips.ts";
import { TestTerminal, z80 } from "../../../support/test-system.ts";
import { diskOf, startCaller, startCpm, startSharedSystem } from "./cpm-terminal.ts";

const RETURN = 0xc9;

test.each([4096, 16384])("round trips are few on %i sectors", async (sectors) => {
  const system = startSharedSystem(sectors);
  const disk = diskOf(system);
  disk.put({ "P.COM": new Uint8Array(32768).fill(RETURN), "X.DAT": pattern(65536) });
  const { connect, trips } = countingRoundTrips(connectInProcess(system, system.operator));
  const terminal = new TestTerminal(connect);
  await terminal.untilWaiting();
  async function tripsFor(keys: string) {
    const before = trips();
    await terminal.press(keys);
    return trips() - before;
  }
  expect(await tripsFor("\x03")).toBe(1);
  expect(await tripsFor("DIR")).toBe(0);
  expect(await tripsFor("\r")).toBe(1);
  expect(await tripsFor("P\r")).toBe(2);
  expect(await tripsFor("PIP Y.DAT=X.DAT\r")).toBe(sectors === 4096 ? 14 : 13);
  expect(disk.bytes("Y.DAT")).toEqual(disk.bytes("X.DAT"));
});

test("erasing acts on the directory as it is, not as it was last seen", async () => {
  const { system, disk, type } = await startCpm({ "A.TXT": "a", "C.DAT": "c" });
  disk.put({ "B.TXT": "b" });
  await type("ERA *.TXT");
  expect(disk.names()).toEqual(["C.DAT"]);
  system.files(system.operator, "CPM").delete("C.DAT");
  expect(await type("ERA C.DAT")).toContain("NO FILE");
});

test("a command on SYSTEM is read as it is now, whether it has moved or been rewritten", async () => {
  const { system, type } = await startCpm();
  const saying = (letter) => z80(` ld e, '${letter}'\n ld c, 2\n jp 5`);
  const files = system.files(system.operator, "SYSTEM");
  for (const letter of "xy") {
    files.put("@SAY.com", saying(letter), { replace: true });
    expect(await type("SAY")).toContain(letter);
  }
  const { disks } = system.master.state;
  const sectors = Array.from({ length: 2048 }, (_, sector) => sector);
  const place = sectors.findLast((sector) =>
    saying("y").every((value, index) => disks.read(5, sector)[index] === value),
  );
  disks.write(
    5,
    place,
    Uint8Array.from(sectorOf(0), (_, index) => saying("z")[index] ?? 0),
  );
  expect(await type("SAY")).toContain("z");
});

test("PIP clears away a temporary file that was left behind", async () => {
  const { disk, type } = await startCpm({ "X.DAT": pattern(256), "Y.$$$": pattern(20000) });
  await type("PIP Y.DAT=X.DAT");
  expect(disk.names().sort()).toEqual(["X.DAT", "Y.DAT"]);
  expect(disk.bytes("Y.DAT")).toEqual(disk.bytes("X.DAT"));
});

test("a file that is put between two records leaves the growing one whole", async () => {
  const { disk, bdos, name, memory } = await startCaller();
  const fcb = name("LONG.DAT");
  await bdos(Call.make, fcb);
  const expected = Uint8Array.from({ length: 130 * 128 }, (_, index) => index >> 7);
  for (let record = 0; record < 130; record++) {
    if ([0, 127, 128].includes(record)) {
      disk.put({ [`PUT${record}.DAT`]: pattern(5000) });
    }
    memory.fill(0x80, 128, record);
    expect((await bdos(Call.writeSequential, fcb)).a).toBe(0);
  }
  await bdos(Call.close, fcb);
  expect(disk.bytes("LONG.DAT")).toEqual(Buffer.from(expected));
  for (const record of [0, 127, 128]) {
    expect(disk.bytes(`PUT${record}.DAT`).subarray(0, 5000)).toEqual(Buffer.from(pattern(5000)));
  }
});

test("a claim writes nothing, and is refused like a guarded write", async () => {
  const system = startSharedSystem();
  const [writer, reader] = [await attachRaw(system), await attachRaw(system, "bob")];
  await writer.assign(segmentNamed(system, "CPM"));
  await reader.assign(segmentNamed(system, "CPM"));
  await writer.write(1, 100, sectorOf(7));
  const version = system.master.state.disks.directoryVersion(segmentNamed(system, "CPM"));
  async function claim(slave, address, at = version) {
    const bytes = [0, 8, 16, 24].map((shift) => (at >>> shift) & 0xff);
    return (await slave.send([18, ...diskCommand(1, 1, address, 0).slice(1), 0, 0, ...bytes]))
      .diskError;
  }
  expect(await claim(writer, 100)).toBe(0);
  expect((await writer.read(1, 100)).data).toEqual(sectorOf(7));
  expect(await claim(writer, 100, version + 1)).toBe(10);
  expect(await claim(writer, 8192)).toBe(8);
  expect(await claim(reader, 100)).toBe(6);
});
