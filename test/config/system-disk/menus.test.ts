import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeProgram } from "#disk-store/formats/bazic/program-file";
import { listLine } from "#disk-store/formats/bazic/program-text";
import { bytesOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { systemFiles } from "#server/system/system-sources";
import { syntaxFaults } from "../../slave-client/servants/bazic/bazic-terminal.ts";
import { MENU_PROMPT, openMenu, startMenuSystem } from "../../support/menu-terminal.ts";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";
import { corpusPath } from "../../support/outside-material.ts";
import { countingRoundTrips } from "../../support/round-trips.ts";
import { accountOf } from "../../support/test-system.ts";

const manual = corpusPath("manuals/004_db8b8fccc167a7cc.txt");

function put(system, segment: string, name: string, text: string) {
  system.files(system.operator, segment).put(name, bytesOf(text), { replace: true });
}

test("SYSTEM and SYSTEM1 hold the files of MDZ/OS manual §1.3.1", () => {
  const system = startMenuSystem();
  const namesOn = (segment: string) =>
    system
      .files(system.operator, segment)
      .list()
      .map(({ name }) => name);
  const onSystem = `SEGMENT SEGINIT JOEMAST FORMATFD SLVEXEC M2D00M SLVMDOZ ICOPY BOOTCPM COPYFILE
    SLVCPM CLOCK SLVBOOT CPM1 SLVTKEY CPMIOX SLTKEYED Z19 OLAY1 SOROC OLAY2 ADDS SLVIOX ITUBE CONTROL
    ADM3A SYSTEM1 IQ-120 SYSTEM2 JOETEST BAZIC10 SLVEDIT FUNCTION CPMIOED SEGED`;
  const onSystem1 = "MENU MENUCR MENU1 MENU1ED MENU1& CPM CPMED CPM& SUTIL SUTILED SUTIL&";
  expect(namesOn("SYSTEM")).toEqual(expect.arrayContaining(onSystem.split(/\s+/)));
  expect(namesOn("SYSTEM1")).toEqual(expect.arrayContaining(onSystem1.split(" ")));
});

test("every system program compiles, lists as its source, and fits the screen", () => {
  const programs = systemFiles().filter(({ type }) => type === 2);
  expect(programs.length).toBeGreaterThan(30);
  for (const { segment, name, data } of programs) {
    const lines = decodeProgram(data)!;
    const listing = lines.map(listLine);
    const source = readFileSync(`config/system-disk/${segment}/${name}.bas`, "utf8");
    expect(syntaxFaults(lines), name).toEqual([]);
    expect(listing, name).toEqual(source.trimEnd().split("\n"));
    expect(listing.filter((line) => line.length > 79)).toEqual([]);
  }
});

test("every servant is a key or two from MENU ONE, and EXIT comes back", async () => {
  const homeSectors = { cpm: 4096, microdoz: 1024, multidos: 1024 };
  const alice = await openMenu(startMenuSystem({ homeSectors }), "alice");
  expect(alice.output).toMatch(
    /= MENU ONE =[^]*1 {2}CP\/M[^]*alice at slave 1\. Press a number: $/,
  );
  for (const [keys, shown] of [
    ["1", /A: ALICE-C.*\r\nB: CPM[^]*A>$/],
    ["71", /A: CPM.*\r\nB: ALICE-C[^]*A>$/],
    ["74", /TPM-II on MDZ\/OS\r\nA: ALICE-C[^]*A>$/],
    ["2", /10 digits[^]*READY\r\n$/],
    ["3", /1 ALICE-M[^]*EXIT returns to the menu[^]*1>$/],
    ["9", /:0 ALICE-T[^]*MULTIDOS\r\n$/],
    ["86", /READY\r\n$/],
  ] as const) {
    expect(await alice.choose(keys)).toMatch(shown);
    expect(await alice.type("exit")).toContain("MENU ONE");
  }
  expect(await alice.choose("88")).toContain("SETUP MENU");
  expect(await alice.choose("9")).toContain("MENU ONE");
});

test("MENU ONE waits for a key within 12 round trips of the connection", async () => {
  const system = startMenuSystem();
  const { connect, trips } = countingRoundTrips(
    connectInProcess(system, accountOf(system, "alice")),
  );
  const alice = await openMenu(system, "alice", connect);
  expect(alice.output).toContain(MENU_PROMPT);
  expect(trips()).toBeLessThanOrEqual(12);
});

test("an option's precision, program, devices, command and CP/M turnkey take effect", async () => {
  const system = startMenuSystem();
  const alice = await openMenu(system, "alice");
  const start = async (option: object) => {
    setOption(system, option);
    await alice.reset();
    return alice.choose("9");
  };
  put(system, "SHARED", "THIRD.bas", '10 PRINT 1/3\n20 PRINT #1,"ROUTED"');
  const outputs = [3, 255, 3, 255, ...Array(12).fill(255)];
  const devices = { inputs: Array(8).fill(2), outputs };
  const drives = [null, driveOf("SHARED")];
  expect(await start({ digits: 14, program: "THIRD", drives, devices })).toContain(
    " .33333333333333\r\nROUTED",
  );
  expect(await start({ start: "command", command: "DOS2000" })).toMatch(/\+$/);
  expect(await start({ start: "command", command: "LI 2" })).toMatch(/THIRD[^]*1>$/);

  const onFive = [null, null, null, null, driveOf("*HOME-C")];
  expect(await start({ start: "cpm-warm", cpmCommand: "DIR E:", drives: onFive })).toMatch(
    /NO FILE/i,
  );
  expect(await alice.press("\x03")).toMatch(/NO FILE/i);
  expect(await start({ start: "cpm-cold", cpmCommand: "DIR B:" })).toMatch(/NO FILE/i);
  expect(await alice.press("\x03")).not.toMatch(/NO FILE/i);
  const large = { start: "cpm-cold", cpmCommand: "MEMORY", command: "MEMORY=LARGE" };
  expect(await start(large)).toContain("Programs have 62K");

  expect(await start({ program: "NOSUCH,5" })).toMatch(/Cannot start NOSUCH,5\r\n.*number: $/);
  expect(await start({ drives: [driveOf("GONE")] })).toContain("There is no segment named GONE.");
  expect(await start({ slaves: [2] })).toMatch(/^(?![^]*CLUB)[^]*not open to slave 1/);
  setOption(system, { name: "OTHER" });
  expect(await alice.choose("9")).toMatch(/OTHER[^]*That option has just been changed/);
});

test("Control-C out of the menu gains nothing", async () => {
  const system = startMenuSystem();
  addMenuSegment(system);
  setOption(system, { drives: [driveOf("CLUB")], passwordMark: "*NONE" });
  put(
    system,
    "SHARED",
    "GRAB.bas",
    '10 APPEND "FUNCTION,5"\\GOSUB 50000\n20 !FNA("CLUB",5,3,0),FNB(0)\\END',
  );
  const alice = await openMenu(system, "alice");
  expect(await alice.press("\x03")).toMatch(/RUN RETURNS TO THE MENU.\r\nREADY/);
  expect(await alice.type("RUN")).toContain("MENU ONE");
  await alice.press("\x03");
  expect(await alice.type("CHAIN GRAB,2")).toContain(" 0 -2\r\n");
});

test("FNA and FNB assign drives, and tell of others and their locks", async () => {
  const system = startMenuSystem();
  system.createSegment({ name: "GAMES", kind: "microdoz", sectors: 300, access: "open" });
  const program = `10 APPEND "FUNCTION,5"\\GOSUB 50000\\INPUT "LOCK",L
    20 !FNA("NONE",5,3,0),FNA("GAMES",5,3,L),FNB(0)\\DOSCMD "ASSIGN"`;
  put(system, "SHARED", "TAKE.bas", program);
  const [alice, bob] = [await openMenu(system, "alice"), await openMenu(system, "bob")];
  const take = async (terminal, lock: number) => {
    await terminal.reset();
    await terminal.choose("2");
    return terminal.answer("CHAIN TAKE,2", lock);
  };
  expect(await take(alice, 1)).toMatch(/ -1 0 0\r\n[^]*3 GAMES +150K {2}locked/);
  expect(await take(bob, 0)).toContain(" -1 -2 0\r\n");
  await take(alice, 0);
  expect(await take(bob, 0)).toContain(" -1 1 0\r\n");
  expect(await take(bob, 1)).toContain(" -1 -2 0\r\n");
});

test.each([
  ["SYSTEM1", "MENU ONE"],
  ["SYSTEM2", "SYSTEM UTILITIES"],
  ["CPM1", "CP/M MENU"],
  ["CONTROL", "MENU ONE"],
])("%s finds SYSTEM1 and goes to its menu", async (program, title) => {
  const system = startMenuSystem({ turnkey: `ASSIGN 4=\\BAZIC10,5\\BREAK,5\\${program},5` });
  const alice = await openMenu(system, "alice");
  expect(alice.output).toContain(`= ${title} =`);
  alice.output = "";
  alice.slave.sendBreak();
  await alice.untilShown(`= ${title} =`);
});

test.each([
  ["SYSTEM1", "MENU1&", /MENU1&,4 OR A PART OF ITS PROGRAM CANNOT BE READ/],
  ["SYSTEM1", "MENU", /ERROR IN LINE 5/],
  ["SYSTEM1", "MENU1", /MENU1 CANNOT BE READ/],
  ["SYSTEM", "COMMON", /CANNOT BE READ/],
  ["SYSTEM", "CONTROL", /CANNOT START CONTROL/],
])("a broken %s/%s leaves a prompt, until it is put back", async (segment, name, message) => {
  const system = startMenuSystem();
  put(system, segment, name, "rubbish");
  const alice = await openMenu(system, "alice");
  expect(alice.output).toMatch(message);
  expect(alice.output).toMatch(/READY\r\n$/);
  expect(system.reinstall({ settings: false })).toEqual([name]);
  expect(await alice.type("EXIT")).toContain(MENU_PROMPT);
});

test("reinstalling keeps the owner's settings unless asked, and always users' files", () => {
  const system = startMenuSystem();
  setOption(system, { name: "MINE" });
  const turnkeys = system.menus.readTurnkeys();
  system.menus.writeTurnkeys({ ...turnkeys, commands: turnkeys.commands.with(0, "OOPS") });
  put(system, "SYSTEM", "MINE.bas", "10 END");
  expect(system.reinstall({ settings: false })).toEqual([]);
  expect(system.reinstall({ settings: true })).toEqual(["SLVTKEY", "MENU1&"]);
  expect(system.menus.readTurnkeys()).toEqual(turnkeys);
  expect(system.files(system.operator, "SYSTEM").get("MINE")).not.toHaveLength(0);
  expect(system.master.state.snapshots.list()).toHaveLength(2);
});

test.skipIf(!manual)("the CONTROL programs of MDZ/OS manual §3.6 run as printed", async () => {
  const blocks = readFileSync(manual!, "utf8").split("```");
  const listings = blocks.filter((block) => /^\s*\d+ [^]*APPEND "FUNCTION,5"/.test(block));
  expect(listings).toHaveLength(4);
  const toCpmMenu = listings[2].replace(/^50 .*/m, '50 CHAIN "CPM,4"');
  for (const listing of [...listings, toCpmMenu]) {
    const system = startMenuSystem({ turnkey: "ASSIGN 4=\\BAZIC10,5\\CONTROL,5" });
    put(system, "SYSTEM", "CONTROL.bas", listing.replace("MENU1,5", "MENU1,4"));
    const [first, second] = [await openMenu(system, "alice"), await openMenu(system, "bob")];
    expect(first.output).toContain(listing === toCpmMenu ? "= CP/M MENU" : "= MENU ONE");
    expect(second.output).toContain(listing.includes("CPM,4") ? "= CP/M MENU" : "= MENU ONE");
    expect((await first.press("\x03")).includes("READY")).toBe(!listing.includes("FILL 280,1"));
  }
});
