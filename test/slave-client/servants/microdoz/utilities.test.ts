import { describe, expect, test } from "vitest";
import { decodeNameList } from "#disk-store/formats/microdoz/name-list";
import { bytesOf } from "#protocol";
import {
  atPrompt,
  contentsOf,
  entriesOf,
  namesOn,
  putFile,
  reply,
} from "../../../support/microdoz.ts";
import { openTerminal } from "../../../support/test-system.ts";

const HOME = "ALICE-M";
const filled = (sectors: number, value: number) => new Uint8Array(sectors * 512).fill(value);

describe("COMPACT", () => {
  test("closes the gaps, and gives the lock back", async () => {
    const { system, terminal } = await atPrompt();
    [2, 100, 1, 3].forEach((sectors, index) =>
      putFile(system, "SHARED", `F${index}`, filled(sectors, index)),
    );
    expect(await terminal.type("DE F0,2\\DE F2,2\\COMPACT\r2")).toContain("6 BLOCKS RECOVERED");
    expect(entriesOf(system, "SHARED")).toMatchObject([{ address: 16 }, { address: 116 }]);
    expect(contentsOf(system, "SHARED", "F3")).toEqual(filled(3, 3));
    expect(await reply(await openTerminal(system, "bob"), "LI 2")).toHaveLength(2);
  });

  test("refuses a segment that others have assigned", async () => {
    const { system, terminal } = await atPrompt();
    await openTerminal(system, "bob");
    expect(await reply(terminal, "CR A,2 2\\CR B,2 2\\DE A,2\\COMPACT 2")).toEqual([
      "SHARED IS ASSIGNED AT 1 OTHER SLAVE",
    ]);
    expect(entriesOf(system, "SHARED")).toMatchObject([{ address: 17 }]);
    expect(await reply(terminal, "COMPACT 5")).toEqual(["ONLY AN OPERATOR MAY WRITE TO SYSTEM"]);
  });

  test("asks before it moves a file over itself", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR GAP 2\\CR BIG 2000\\DE GAP");
    expect(await terminal.type("COMPACT 1\rN")).toMatch(
      /NO ROOM FOR A SAFE COPY OF BIG.*0 BLOCKS RECOVERED/s,
    );
    await terminal.type("COMPACT 1\rY");
    expect(entriesOf(system, HOME)).toMatchObject([{ address: 4 }]);
  });

  test("leaves a SYSTEM that boots", async () => {
    const { system, terminal } = await atPrompt("operator");
    const segments = system.listSegments();
    expect(await terminal.type("DE ADDS,5\\COMPACT 5")).toContain("2 BLOCKS RECOVERED");
    expect(system.listSegments()).toEqual(segments);
    expect(await terminal.reset()).toMatch(/1>$/);
  });
});

describe("COPYFILE", () => {
  test("copies by name, by wild card and in a dialogue, and chains", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, HOME, "A1", filled(2, 1), 0x2d00);
    putFile(system, HOME, "A2", filled(1, 2));
    expect(await terminal.type("COPYFILE A* 2\\copyfile a1,1 b,2\\DD 2")).toMatch(
      /2 FILES COPIED\r\n1 FILE COPIED\r\n2>$/,
    );
    await terminal.type("COPYFILE\rA2,1\rC");
    expect(namesOn(system, "SHARED")).toEqual(["A1", "A2", "B", "C"]);
    expect(entriesOf(system, "SHARED")[2]).toMatchObject({ type: 1, detail: 0x2d00 });
    expect(contentsOf(system, "SHARED", "B")).toEqual(filled(2, 1));
  });

  test("asks before it replaces a file, and never replaces a protected one", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, HOME, "A", filled(1, 1));
    putFile(system, "SHARED", "A", filled(1, 2));
    expect(await terminal.type("COPYFILE A 2\rN")).toMatch(/REPLACE A,2.*0 FILES/s);
    expect(await reply(terminal, "RO A,2\\COPYFILE A 2 REPLACE")).toEqual(["A IS READ ONLY"]);
    expect(await reply(terminal, "COPYFILE A A")).toEqual(["A FILE CANNOT BE COPIED ONTO ITSELF"]);
    expect(contentsOf(system, "SHARED", "A")[0]).toBe(2);
    await terminal.type("WE A,2\\COPYFILE A 2 REPLACE");
    expect(contentsOf(system, "SHARED", "A")[0]).toBe(1);
  });

  test("takes a file of names", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, HOME, "NAMES", bytesOf("names\r\nGONE\r\n"));
    expect(await reply(terminal, "COPYFILE <NAMES 2")).toEqual([
      "THERE IS NO FILE GONE ON DRIVE 1",
      "1 FILE COPIED",
    ]);
  });
});

test("SYSFILE and SYS1FILE list their segments' files", async () => {
  const { system } = await atPrompt();
  for (const [segment, list] of [
    ["SYSTEM", "SYSFILE"],
    ["SYSTEM1", "SYS1FILE"],
  ]) {
    expect(decodeNameList(contentsOf(system, segment, list)).sort()).toEqual(
      namesOn(system, segment).sort(),
    );
  }
});

test("COPYSYS restores SYSTEM from a floppy, but for the SEGMENT file", async () => {
  const { system, terminal } = await atPrompt("operator");
  await terminal.type("FORMATFD 3\r\r\rY\rASSIGN 3=FLOPPY3\\COPYFILE <SYSFILE,5 3\\DE Z19,5");
  const alice = await openTerminal(system, "alice");
  expect(await terminal.type("COPYSYS 3\rY")).toMatch(/FROM FLOPPY3 \(DRIVE 3\).*FILES COPIED/s);
  expect(contentsOf(system, "SYSTEM", "Z19")).toEqual(contentsOf(system, "FLOPPY3", "Z19"));
  expect(system.listSegments().map((segment) => segment.name)).toContain(HOME);
  expect(await reply(alice, "COPYSYS1 2")).toEqual(["ONLY AN OPERATOR MAY WRITE TO SYSTEM1"]);
  expect(await terminal.type("COPYSYS1 1")).toContain("NONE OF THE FILES");
  expect(await terminal.type("COPYFILE <SYS1FILE,4 1\\COPYSYS1 1\rY")).toMatch(
    /OF SYSTEM1.*COPIED/s,
  );
});

test("FORMATFD asks first, and leaves others' files to an operator", async () => {
  const { system, terminal: alice } = await atPrompt();
  await alice.type("FORMATFD 1 512 MICRODOZ\rY\rASSIGN 3=FLOPPY1\\CR MINE,3 2\\ASSIGN 3=");
  expect(await alice.type("FORMATFD 1 512 MICRODOZ\r")).toContain("NOTHING WAS CHANGED");
  const bob = await openTerminal(system, "bob");
  expect(await bob.type("FORMATFD 1 128 CP/M\rY")).toContain("NEEDS AN OPERATOR");
  expect(namesOn(system, "FLOPPY1")).toEqual(["MINE"]);
  expect(await reply(alice, "ASSIGN 3=FLOPPY1\\IN 3\\LI 3")).not.toContainEqual(
    expect.stringContaining("MINE"),
  );
});

test("ICOPY makes an image of a drive", async () => {
  const { system, terminal } = await atPrompt();
  putFile(system, HOME, "GAP", filled(1, 1));
  putFile(system, HOME, "KEPT", filled(70, 2));
  await terminal.type("DE GAP\\RO KEPT\\FORMATFD 1 512 MICRODOZ\rY\rASSIGN 3=FLOPPY1\\CR OLD,3 2");
  expect(await terminal.type("ICOPY 1 3\rY")).toMatch(
    /ERASE FLOPPY1 \(DRIVE 3\).*75 SECTORS COPIED/s,
  );
  expect(entriesOf(system, "FLOPPY1")).toEqual(entriesOf(system, HOME));
  expect(contentsOf(system, "FLOPPY1", "KEPT")).toEqual(filled(70, 2));
  expect((await reply(terminal, "ICOPY 1 2"))[0]).toContain("USE COPYFILE *,1 2");
  expect((await reply(terminal, "ICOPY 4 5"))[0]).toContain("USE COPYSYS");
});

describe("hard drives", () => {
  test("FORMATD erases a drive that nobody uses, and its segments", async () => {
    const { system, terminal } = await atPrompt("operator");
    const request = {
      name: "OLD",
      kind: "microdoz",
      sectors: 64,
      access: "open",
      drive: 6,
    } as const;
    system.createSegment(request);
    putFile(system, "OLD", "F", filled(1, 1));
    expect(await terminal.type("ASSIGN 3=OLD\\FORMATD 6\rY")).toMatch(
      /HOLDS 1 SEGMENT: OLD.*HAS ASSIGNED/s,
    );
    expect(await terminal.type("ASSIGN 3=\\FORMATD 6\rY")).toContain("IS EMPTY");
    expect(system.listSegments().filter((segment) => segment.drive === 6)).toEqual([]);
    expect(system.store.drives.read(6, 4)).toEqual(filled(1, 0x20));
    expect((await reply(terminal, "FORMATD 5"))[0]).toContain("HOLDS SYSTEM");
    const alice = await openTerminal(system, "alice");
    expect(await reply(alice, "FORMATD 6")).toEqual(["ONLY AN OPERATOR MAY FORMAT A HARD DRIVE"]);
  });

  test("MAPHD reports damaged sectors and spares", async () => {
    const isFaulty = (drive: number, sector: number) => drive === 6 && sector === 0;
    const { system, terminal } = await atPrompt("operator", { hardDrives: [26, 10], isFaulty });
    system.createSegment({ name: "WORN", kind: "microdoz", sectors: 64, access: "open", drive: 6 });
    system.store.database
      .prepare("UPDATE sectors SET checksum = 0 WHERE place = ?")
      .run(6 * 0x10000 + 2);
    expect(await reply(terminal, "MAPHD 6")).toEqual([
      "SET 0: 1 BAD SECTOR, THE FIRST IN WORN AT DISK ADDRESS 2",
      "80 SETS READ, 1 BAD SECTOR",
      "1 SPARE IN USE, 127 LEFT",
    ]);
    expect(await reply(terminal, "MAPHD 7")).toEqual(["HARD DRIVE 7 IS NOT IN THIS SYSTEM"]);
  });
});
