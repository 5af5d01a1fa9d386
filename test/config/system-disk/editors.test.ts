import pino from "pino";
import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { MENU_PROMPT, openMenu, startMenuSystem } from "../../support/menu-terminal.ts";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";

async function operatorAt(keys: string, options = {}) {
  const system = startMenuSystem(options);
  const operator = await openMenu(system);
  await operator.choose(keys);
  return { system, operator };
}

const consoleLines = (system) =>
  system.consoleLog.history().flatMap(({ source, text }) => (source === "slave" ? text : []));

test("a user gets a plain message from each editor, and then the menu", async () => {
  const alice = await openMenu(startMenuSystem(), "alice");
  for (const [way, keys] of [
    ["", "0"],
    ["8", "01245"],
    ["8", "123456"],
  ]) {
    await alice.choose(way);
    for (const key of keys) {
      expect(await alice.choose(key)).toContain("ONLY AN OPERATOR MAY USE THIS PROGRAM.");
      expect(await alice.press(" ")).toContain(MENU_PROMPT);
    }
  }
  const raw = await attachRaw(startMenuSystem(), "alice");
  expect((await raw.send([34, 0, 1, ...bytesOf("CPM     ")])).byte(2)).toBe(1);
  expect((await raw.send([35, 0, 8, 10])).byte(2)).toBe(1);
});

test("the menu editor saves every field, and the option then asks for its password", async () => {
  const system = startMenuSystem();
  addMenuSegment(system);
  setOption(system, { name: "" });
  const operator = await openMenu(system);
  await operator.choose("0");
  await operator.answer(9, 1, "Club room", 3, "1100000000000001", 4, 12, 15, "Members only");
  await operator.answer(5, "club", "Y", 6, "*home-m", "N", 7, "floppy2", "", 16, "SLVIOX,5");
  expect(await operator.answer(8, "NOSUCH")).toContain("THERE IS NO SEGMENT NAMED NOSUCH.");
  expect(await operator.answer(1, "x".repeat(21))).toContain("THAT IS MORE THAN 20 CHARACTERS.");
  expect(await operator.answer(3, "12")).toContain("NOT SIXTEEN ONES AND ZEROS");
  await operator.answer(12, 3, 13, "WELCOME,5", 14, "WS", 2, "sesame");
  expect(await operator.pressUntil("sesame\r", "RETURN TO SAVE")).toMatch(/PASSWORD +SET/);
  expect(await operator.answer("")).toContain("ITEM 9 IS SAVED.");
  expect(system.menus.read("MENU1").options[9]).toMatchObject({
    name: "Club room",
    note: "Members only",
    slaves: [1, 2, 16],
    digits: 12,
    drives: [
      { segment: "CLUB", physicalDrive: 5, lock: true },
      driveOf("*HOME-M"),
      { segment: "FLOPPY2", physicalDrive: 2, lock: false },
      ...Array(4).fill(null),
    ],
    start: "command",
    command: "WELCOME,5",
    cpmCommand: "WS",
    devices: { inputs: [2, 2, 2, 2, 2, 126, 128, 2] },
  });
  expect(await operator.answer("")).toMatch(/Club room +Members only +PASSWORD/);

  const alice = await openMenu(system, "alice");
  expect(await alice.choose("9")).toContain("Password");
  expect(await alice.pressUntil("sesamx\be\r", "1>")).toMatch(/1 CLUB +128K {2}locked/);
  expect(alice.output).not.toContain("sesam");
});

test("neither the menu editor nor the server overwrites the other's change unseen", async () => {
  const { system, operator } = await operatorAt("0");
  const names = () => system.menus.read("MENU1").options.map(({ name }) => name);
  await operator.answer(9, 1, "MINE");
  setOption(system, { name: "THEIRS" });
  expect(await operator.answer("")).toMatch(/THEIRS[^]*SOMEONE ELSE HAS JUST CHANGED/);
  await operator.answer("N", 9, 1, "MINE");
  expect(names()[9]).toBe("THEIRS");
  const menu = setOption(system, { name: "NEIGHBOUR" }, 8);
  await operator.answer("");
  expect(names().slice(8)).toEqual(["NEIGHBOUR", "MINE"]);
  expect(() => system.menus.write(menu)).toThrow("has been changed");

  await operator.reset();
  await operator.choose("2");
  await operator.answer('10 OPEN #1,"MENU1&,4"\\LOCK #1\\INPUT A$', "RUN");
  expect(() => setOption(system, {})).toThrow("MENU1& is locked by operator at slave 1.");
});

test("MENUCR makes a menu, its editor and its file", async () => {
  const { system, operator } = await operatorAt("85");
  expect(await operator.answer("cpm")).toContain("THAT NAME IS TAKEN.");
  expect(await operator.answer("games", 'The "games" room')).toContain("PROGRAM GAMES,4");
  expect(system.menus.read("GAMES").options[9].name).toBe("RETURN TO MENU ONE");
  setOption(system, { program: "GAMES,4" });
  expect(await operator.choose(" 99")).toContain("= The 'games' room =");
  expect(await operator.choose("0")).toContain("MDZ MENU EDITOR GAMES");
  expect(await operator.answer(1, 1, "CHESS", "", "")).toMatch(/room =[^]*1 {2}CHESS/);
});

test("SEGED makes, changes and removes segments, but none that is in use", async () => {
  const { system, operator } = await operatorAt("81");
  expect(operator.output).toMatch(/CPM +CP\/M +5 +4096 +4096K {2}OPEN/);
  expect(await operator.answer(2, "club", 1, 256, 1, 6)).toContain("DONE.");
  const club = segmentNamed(system, "CLUB");
  expect(club).toMatchObject({ kind: "microdoz", sectors: 512, access: "open", drive: 6 });
  expect(await operator.answer(2, "club", 2, 256, 1, "")).toContain("named CLUB already.");
  expect(await operator.answer(2, "big", 1, 30000, 1, "")).toContain("There is no room");
  expect(await operator.answer(3, "SYSTEM1", "Y")).toContain("is part of the system");

  const alice = await attachRaw(system, "alice");
  await alice.assign(club);
  await alice.write(1, 100, sectorOf(7));
  expect(await operator.answer(3, "CLUB", "Y")).toContain("CLUB is in use by alice at slave 2.");
  expect(await operator.answer(6, "CLUB", 512)).toContain("CLUB is in use by alice");
  await alice.assign();
  await operator.answer(6, "CLUB", 512, 4, "CLUB", "DEN", 5, "DEN", 2);
  expect(segmentNamed(system, "DEN")).toMatchObject({ sectors: 1024, access: "menu" });
  await operator.answer(3, "DEN", "Y", 2, "NEXT", 1, 256, 1, 6);
  await alice.assign(segmentNamed(system, "NEXT"));
  expect((await alice.read(1, 100)).data).not.toEqual(sectorOf(7));
  expect(system.master.state.snapshots.list().at(-1)?.label).toBe("before it was deleted");
  expect(await operator.answer("")).toContain("= SYSTEM UTILITIES =");
});

test("SEGINIT empties a segment that nobody has", async () => {
  const { system, operator } = await operatorAt("82");
  const files = system.files(system.operator, "CPM");
  files.put("A.TXT", bytesOf("A"), {});
  await operator.answer("CPM", "");
  expect(files.list()).toHaveLength(1);
  expect(await operator.answer("SHARED", "Y")).toContain("in use by operator");
  expect(await operator.answer("SYSTEM", "Y")).toContain("is part of the system");
  expect(await operator.answer("CPM", "Y")).toContain("CPM IS EMPTY.");
  expect(files.list()).toEqual([]);
  expect(system.master.state.snapshots.list()).toHaveLength(1);
});

test("JOETEST reads a whole segment, and names a damaged sector", async () => {
  const { system, operator } = await operatorAt("83");
  const club = system.createSegment({ name: "CLUB", kind: "cpm", sectors: 300, access: "open" });
  expect(await operator.answer("CLUB")).toContain("CLUB: 300 SECTORS, 0 BAD");
  system.master.state.disks.write(club.drive, club.offset + 290, sectorOf(1));
  system.store.database
    .prepare("UPDATE sectors SET checksum = 1 WHERE place = ?")
    .run(club.drive * 65536 + club.offset + 290);
  expect(await operator.answer("CLUB")).toMatch(/SECTOR 290 CANNOT BE READ[^]*300 SECTORS, 1 BAD/);
  expect(system.master.state.diskTables.assignmentsOn(club)).toEqual([]);
});

test("SEGCR leaves a sound SEGMENT file, and mends a damaged one", async () => {
  const { system, operator } = await operatorAt("886");
  expect(operator.output).toContain("THE SEGMENT FILE IS SOUND");
  const names = system.listSegments().map(({ name }) => name);
  await operator.choose(" 92");
  await operator.answer('OPEN #1,"SEGMENT,5"', 'WRITE #1%64,"RUBBISH",NOENDMARK');
  expect(await operator.answer("CHAIN SEGCR,5", "Y")).toMatch(/record 3 [^]*DONE.\r\nREADY/);
  expect(system.master.state.catalogue.damage()).toBeUndefined();
  expect(system.listSegments().map(({ name }) => name)).toEqual(names.toSpliced(2, 1));

  const [, menus] = system.listSegments();
  await operator.answer('DESTROY "SEGMENT,5"');
  expect(await operator.answer("CHAIN SEGCR,5", "Y")).toMatch(/is missing[^]*DONE./);
  expect(system.listSegments()[1]).toEqual(menus);
  expect(await operator.answer("EXIT")).toContain(MENU_PROMPT);
});

test("SETHD adds and resizes drives, but cuts off no segment", async () => {
  const { system, operator } = await operatorAt("885", { hardDrives: [26] });
  system.createSegment({ name: "BIG", kind: "cpm", sectors: 16000, access: "open" });
  expect(operator.output).toContain("DRIVE 6 IS ABSENT");
  expect(await operator.answer(6, 14)).toContain("DRIVE 6 14 MEGABYTES");
  expect(await operator.answer(6, 15)).toContain("The sizes are 10, 14, 20, 26 megabytes.");
  expect(await operator.answer(5, 14)).toContain("That would cut off the segment BIG.");
  expect(await operator.answer(5, 20)).toContain("DRIVE 5 20 MEGABYTES");
});

test("SLTKEYED's command runs at the next boot, and it notices another's change", async () => {
  const { system, operator } = await operatorAt("84");
  expect(await operator.answer(2)).toContain("BAZIC10,5\\CONTROL,5");
  const turnkeys = system.menus.readTurnkeys();
  system.menus.writeTurnkeys({ ...turnkeys, commands: turnkeys.commands.with(1, "HELP") });
  expect(await operator.answer("BOOTCPM,5")).toMatch(/JUST CHANGED IT TO:\r\nHELP/);
  expect(await operator.answer("X".repeat(127))).toContain("AT MOST 126");
  await operator.answer("BOOTCPM,5", 3, " ");
  const expected = turnkeys.commands.with(1, "BOOTCPM,5").with(2, "");
  expect(system.menus.readTurnkeys().commands).toEqual(expected);
  expect((await openMenu(system, "alice")).output).toMatch(/A>$/);
});

test("CLOCK sets the master's time", async () => {
  const { operator } = await operatorAt("87", { now: () => 0 });
  expect(await operator.answer("1982-02-30 10:00")).toContain("THAT IS NOT A DATE");
  expect(await operator.answer("1982-06-30 14:05")).toContain("SET TO 1982-06-30 14:05");
});

test("TKEYEDIT's quiet flag silences the master's console", async () => {
  const logged: string[] = [];
  const log = pino({}, { write: (line) => void logged.push(line) });
  const { system, operator } = await operatorAt("2", { log });
  await operator.answer('PRINT #5,"HEARD"');
  expect(await operator.answer("CHAIN TKEYEDIT,5", 2, 1)).toMatch(/QUIET MODE ON\r\n.*=JOEMAST,5/);
  await operator.answer("", 'PRINT #5,"HUSHED"');
  expect(consoleLines(system)).toEqual(["HEARD"]);
  expect(logged.join()).toMatch(/^(?![^]*HUSHED)[^]*HEARD/);
});

test("SLVEDIT's overlay routes the devices and sets the baud rate", async () => {
  const { system, operator } = await operatorAt("881");
  expect(await operator.answer("SEGED,5")).toContain("IS NOT SUCH AN I/O FILE");
  expect(await operator.answer("", 1, 1)).toMatch(/16X\r\n.* 2\r\n.*OFF\r\n.* 8\r\n.*\r\n.* 9600/);
  await operator.answer(2, 2, 3, 3, 4, 7, 5, 0);
  expect(await operator.answer(6, 9)).toMatch(
    /64X\r\n.*1 1\/2\r\n.*EVEN\r\n.* 7\r\n.*OFF\r\n.* 110/,
  );
  expect(await operator.answer("", "", 3, 1, 4, 1)).toContain(
    "DEVICE 1 SUB DEVICE 0 SYSTEMASTER SERIAL CRT PORT",
  );
  expect(await operator.answer("", 2, 7, 3)).toContain("DEVICE 7 SYSTEMASTER SERIAL CRT PORT");
  expect(await operator.answer("", 4, "BOOTCPM,5")).toContain("IS ANOTHER KIND OF FILE");
  expect(await operator.answer("TOOLONGNAME,5")).toContain("CANNOT BE CREATED");
  expect(await operator.answer("TESTIO,5")).toContain("SAVED.");
  await operator.choose(" 93");
  await operator.answer("OLAY2,5\\TESTIO,5\\BAZIC10");
  expect(await operator.answer("PRINT #1,6*7")).toContain("42");
  expect(consoleLines(system)).toEqual([" 42"]);
  expect(operator.slave.machine.ports.crtBaudRate).toBe(110);
});

test("CPMIOED's overlay routes CP/M's list device", async () => {
  const { system, operator } = await operatorAt("882");
  expect(await operator.answer("", 5, 0, 4, "", 6, "CPMIO,5")).toContain("SAVED.");
  setOption(system, { start: "cpm-cold", program: "CPMIO,5" });
  await operator.choose(" 99");
  await operator.press("\x10");
  await operator.answer("DIR");
  expect(consoleLines(system).join()).toMatch(/NO FILE/i);
});

test("IOEDIT saves the ports and the CRT's codes in TKEY", async () => {
  const { operator } = await operatorAt("883");
  expect(await operator.answer(1, 6, 5, "", 4, 2, "")).toContain("TKEY PROGRAM UPDATE COMPLETE");
  await operator.choose(" 93");
  await operator.answer("OLAY1\\TKEY\\OLAY2\\TKEY");
  expect([operator.crt, operator.slave.machine.ports.crtBaudRate]).toEqual(["soroc", 1200]);
});
