import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { changeSegment, deleteSegment } from "#server/master/segments/changing";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";
import { attachRaw, sectorOf, segmentNamed, word, type RawSlave } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

// The hashes are real, at a cost that keeps the tests quick.
// Test files share their modules, so a mock of the module would reach other files' hashes.
beforeEach(() => {
  const { scrypt } = crypto;
  const cheap = vi
    .spyOn(crypto, "scrypt")
    .mockImplementation((text, salt, length, _cost, done) =>
      scrypt(text, salt, length, { N: 16 }, done),
    );
  syncBuiltinESMExports();
  return () => {
    cheap.mockRestore();
    syncBuiltinESMExports();
  };
});

const BUSY = 2;

function choice(option: number, password = "") {
  return [32, 0, option, 0, ...bytesOf("MENU1&".padEnd(12) + password.padEnd(16))];
}

async function outcomeOf(slave: RawSlave, command: number[]) {
  let answer = await slave.send(command);
  while (answer.byte(2) === BUSY) {
    answer = await slave.send(command);
  }
  expect(textOf(answer.command.slice(16)).trim()).toBe("");
  if (answer.byte(2) !== 1) {
    return answer.byte(2) === 0 ? "ok" : "needs a password";
  }
  const pieces = [await slave.send([36, 0]), await slave.send([36, 1])];
  return pieces.map((piece) => textOf(piece.command.slice(3, 3 + piece.byte(3)))).join("");
}

const choose = (slave: RawSlave, option: number, password?: string) =>
  outcomeOf(slave, choice(option, password));

async function segmentsOf(slave: RawSlave) {
  const statuses = [];
  for (let drive = 1; drive <= 7; drive++) {
    statuses.push(await slave.send([17, drive]));
  }
  return statuses.map(({ command }) => textOf(command.slice(11, 19)).replace(/[\0 ]/g, ""));
}

function clubSystem(option = {}, options = {}) {
  const system = startSystem(options);
  const club = addMenuSegment(system);
  const menu = setOption(system, { drives: [driveOf("CLUB")], ...option });
  return { system, club, menu };
}

test("an option opens its menu segment to that slave, until another option or a reboot", async () => {
  const { system, club } = clubSystem({ drives: [driveOf("CLUB"), driveOf("*HOME-C")] });
  const [alice, aliceAgain] = [await attachRaw(system, "alice"), await attachRaw(system, "alice")];
  const openLock = async () =>
    (await alice.send([3, 0, club.drive, ...word(club.offset + 9)])).byte(6);
  const drop = () =>
    system.files(accountOf(system, "alice"), "CLUB").put("NOTE", bytesOf("x"), { replace: true });
  expect(await openLock()).toBe(3);
  expect(drop).toThrow("CLUB is not open to alice");

  for (const leave of [() => choose(alice, 2), () => alice.send([0])]) {
    expect(await alice.assign(club)).toBe(3);
    expect(await choose(alice, 9)).toBe("ok");
    expect(await segmentsOf(alice)).toEqual(["CLUB", "ALICE-C", "", "SYSTEM1", "SYSTEM", "", ""]);
    expect(await alice.write(1, 100, sectorOf(7))).toBe(0);
    expect(await openLock()).toBe(0);
    expect(drop().file.name).toBe("NOTE");
    expect(await aliceAgain.assign(club)).toBe(3);
    await leave();
    expect(await segmentsOf(alice)).not.toContain("CLUB");
    expect(drop).toThrow("CLUB is not open to alice");
  }
});

test("an option's lock holds, even if the slave stores its table without it", async () => {
  const { system, club } = clubSystem({ drives: [driveOf("CLUB", true)] });
  setOption(system, { drives: [driveOf("CLUB")] }, 8);
  const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
  expect(await choose(alice, 9)).toBe("ok");
  expect(await alice.assign({ ...club, lock: 0 })).toBe(0);
  expect(await choose(bob, 8)).toBe("CLUB is locked by alice at slave 1.");
  await choose(alice, 8);
  expect(await choose(bob, 9)).toBe("CLUB is in use by alice at slave 1.");
  expect(await bob.assign(club)).toBe(3);
});

test.each([
  [{ slaves: [2] }, "Option 9 is not open to slave 1."],
  [{ name: "" }, "This menu has no option 9."],
  [{ drives: [driveOf("CLUB"), driveOf("BOB-M")] }, "BOB-M is someone's private segment."],
  [{ drives: [driveOf("CLUB"), driveOf("GONE")] }, "There is no segment named GONE."],
  [{ drives: Array(7).fill(driveOf("CLUB")) }, "This option leaves no drive for SYSTEM."],
  [{ passwordMark: "PLAIN" }, "An operator must set this option's password again."],
])("%j is refused, and nothing is opened", async (option, reason) => {
  const { system, club } = clubSystem(option);
  system.ensureHomes(accountOf(system, "bob"));
  const alice = await attachRaw(system, "alice");
  expect(await choose(alice, 9, "PLAIN")).toBe(reason);
  expect(await alice.assign(club)).toBe(3);
});

test("SYSTEM makes way for an option that names drive 5, and stays read-only", async () => {
  const { system } = clubSystem({ drives: [null, null, null, null, driveOf("CLUB")] });
  const alice = await attachRaw(system, "alice");
  expect((await alice.send(choice(9))).byte(4)).toBe(7);
  expect(await segmentsOf(alice)).toEqual(["", "", "", "SYSTEM1", "CLUB", "", "SYSTEM"]);
  expect(await alice.write(7, 2000, sectorOf(7))).toBe(6);
});

test("a password is checked by the master, and is nowhere in the file", async () => {
  const { system, menu } = clubSystem();
  await system.menus.setPassword(menu, 9, "Open sesame");
  expect(textOf(system.files(system.operator, "SYSTEM1").get("MENU1&"))).not.toMatch(/sesame/);
  const alice = await attachRaw(system, "alice");
  expect(await choose(alice, 9)).toBe("needs a password");
  expect((await alice.send(choice(9, "open sesame"))).byte(2)).toBe(BUSY);
  expect(await choose(alice, 9, "open sesame")).toBe("That is not the password.");
  expect(await choose(alice, 9, "Open sesame")).toBe("ok");
  expect(await outcomeOf(alice, [33, ...bytesOf("NEW".padStart(31))])).toBe(
    "Only an operator may set an option's password.",
  );
});

test("wrong passwords are limited for each account, across slaves and reboots", async () => {
  let now = 0;
  const { system, menu } = clubSystem({}, { now: () => now });
  await system.menus.setPassword(menu, 9, "RIGHT");
  const slaves = await Promise.all(Array.from({ length: 8 }, () => attachRaw(system, "alice")));
  const outcomes = await Promise.all(slaves.map((slave) => choose(slave, 9, "WRONG")));
  expect(outcomes.filter((outcome) => outcome === "That is not the password.")).toHaveLength(5);
  await slaves[0].send([0]);
  expect(await choose(slaves[0], 9, "RIGHT")).toBe(
    "Too many wrong passwords. Try again in 5 minutes.",
  );
  expect(await choose(await attachRaw(system, "bob"), 9, "RIGHT")).toBe("ok");
  now += 5 * 60_000;
  const later = await Promise.all(slaves.map((slave) => choose(slave, 9, "RIGHT")));
  expect(new Set(later)).toEqual(new Set(["ok"]));
});

test("a write is refused if the file has changed since it was read", async () => {
  const { system, menu } = clubSystem();
  const { menus } = system;
  expect(menus.list()).toEqual(["CPM", "MENU1", "SETUP", "SOCIAL", "SUTIL"]);
  setOption(system, { name: "OTHER" });
  expect(() => menus.write(menu)).toThrow("MENU1& has been changed since you read it.");
  await expect(menus.setPassword(menu, 9, "X")).rejects.toThrow("has been changed");
  expect(menus.read("menu1").options[9]).toMatchObject({ name: "OTHER", passwordMark: "" });

  const turnkeys = menus.readTurnkeys();
  const commands = turnkeys.commands.with(2, "BOOTCPM,5");
  expect(menus.writeTurnkeys({ ...turnkeys, commands }).commands).toEqual(commands);
  expect(() => menus.writeTurnkeys(turnkeys)).toThrow("SLVTKEY has been changed");
  expect(() => menus.writeTurnkeys({ ...turnkeys, commands: commands.with(0, "A\nB") })).toThrow(
    "The turnkey of slave 1",
  );
});

test("a user cannot write a menu of their own", async () => {
  const { system } = clubSystem();
  const alice = await attachRaw(system, "alice");
  await alice.assign(segmentNamed(system, "SYSTEM1"));
  expect(await alice.write(1, 8, sectorOf(0))).toBe(6);
});

test("a grant follows a segment that is renamed in use, and passes to no successor", async () => {
  const { system } = clubSystem();
  const alice = await attachRaw(system, "alice");
  await choose(alice, 9);
  changeSegment(system.master, "CLUB", { name: "DEN" });
  expect(await alice.write(1, 100, sectorOf(7))).toBe(0);
  await alice.assign();
  deleteSegment(system.master, "DEN");
  const [{ offset }] = system.master.state.grants.of(system.master.state.slaves.get(1)!);
  const successor = addMenuSegment(system, "VAULT");
  expect(successor.offset).toBe(offset);
  expect(await alice.assign(successor)).toBe(3);
});

test("a grant outlasts a restart of the master", async () => {
  const path = join(temporaryFolder(), "main.sqlite");
  const { system } = clubSystem({}, { path });
  const alice = await attachRaw(system, "alice");
  await choose(alice, 9);
  system.close();
  const resumed = await attachRaw(startSystem({ path }), "alice", alice.resumeKey);
  resumed.serial = alice.serial;
  expect(await resumed.write(1, 100, sectorOf(7))).toBe(0);
});
