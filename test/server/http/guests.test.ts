import { describe, expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { checkSystem } from "#server/system/check";
import { mountFloppy } from "#server/system/floppies";
import { GUEST_KEPT_MINUTES, MAX_GUESTS } from "#server/system/guests";
import { bearer, call, cookieIn, knock } from "../../support/http.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { accountOf, openTerminal, startSystem } from "../../support/test-system.ts";

const MINUTE_MS = 60_000;

/** As a browser does it: the page asks who it is, and then opens a terminal. */
async function arrive(master) {
  const headers = { cookie: cookieIn(await call(master, "api/me")) };
  const slave = await knock(master, headers).attached();
  const [home] = await homesSeen(master, headers);
  return { headers, slave, home };
}

async function homesSeen(master, headers) {
  const segments = await (await call(master, "api/segments", { headers })).json();
  return segments
    .filter(({ access, kind }) => access === "private" && kind === "cpm")
    .map(({ name }) => name);
}

const upload = async (master, headers, segment) =>
  (
    await call(master, `api/segments/${segment}/files/A.TXT`, {
      method: "PUT",
      headers,
      body: "hi",
    })
  ).status;

const jobsSeen = async (master, headers) =>
  (await (await call(master, "api/spool/jobs", { headers })).json()).length;

function print(system, number, text = "HELLO") {
  const slave = system.master.state.slaves.get(number);
  const isTaken = system.spooler.intake.write(slave, 129, slave.account, bytesOf(text));
  system.spooler.intake.release(slave);
  return isTaken;
}

async function leave(master, { slave }) {
  await slave.leave();
  await expect.poll(() => master.system.master.state.slaves.has(slave.number)).toBe(false);
}

describe("a guest's own things", () => {
  test("no other guest sees them, and a second tab does, even after a restart", async () => {
    let master = await startTestMaster({ guests: true });
    const [first, second] = [await arrive(master), await arrive(master)];
    expect(await upload(master, first.headers, first.home)).toBe(200);
    print(master.system, first.slave.number);
    expect(await upload(master, second.headers, first.home)).toBe(403);
    expect(await second.slave.assign(segmentNamed(master.system, first.home))).not.toBe(0);
    expect([await jobsSeen(master, second.headers), await jobsSeen(master, {})]).toEqual([0, 0]);
    expect(await homesSeen(master, {})).toEqual([]);

    await master.close();
    master = await startTestMaster({ guests: true, dataFolder: master.dataFolder });
    await knock(master, first.headers).attached();
    expect(await homesSeen(master, first.headers)).toEqual([first.home]);
    expect(await jobsSeen(master, first.headers)).toBe(1);
    expect(master.system.guests.list()).toHaveLength(2);
  });

  test("a client without cookies gets a disk too, and its key brings it back to it", async () => {
    const master = await startTestMaster({ guests: true });
    const slave = await knock(master, {}).attached();
    expect(await slave.assign(segmentNamed(master.system, "GUEST1C"))).toBe(0);
    const again = await knock(master, {}, slave.resumeKey).attached();
    again.serial = slave.serial;
    expect(await again.write(1, 60, sectorOf(1))).toBe(0);
    expect((await knock(master, {}, "no such key").closed).code).toBe(4004);
    expect(master.system.guests.list()).toHaveLength(1);
  });

  test("they are kept for the stated time after the guest leaves, and then nothing is left", async () => {
    let time = 0;
    const master = await startTestMaster({ guests: true, systemOptions: { now: () => time } });
    const { system } = master;
    const after = (minutes) => {
      system.guests.sweep();
      time += minutes * MINUTE_MS;
      system.guests.sweep();
      return system.guests.list().length;
    };
    const guest = await arrive(master);
    await upload(master, guest.headers, guest.home);
    print(system, guest.slave.number);
    system.master.state.snapshots.take(segmentNamed(system, guest.home), "manual", "");
    system.master.state.cmosRams.write(system.guests.list()[0].id, 0, 7);
    expect(after(2 * GUEST_KEPT_MINUTES)).toBe(1);
    await leave(master, guest);
    expect(after(GUEST_KEPT_MINUTES - 1)).toBe(1);
    await leave(master, { slave: await knock(master, guest.headers).attached() });
    expect([after(GUEST_KEPT_MINUTES - 1), after(1)]).toEqual([1, 0]);
    expect(segmentNamed(system, guest.home)).toBeUndefined();
    expect([system.master.state.snapshots.list(), system.spooler.list(system.operator)]).toEqual([
      [],
      [],
    ]);

    const next = await arrive(master);
    expect(system.files(system.operator, next.home).list()).toEqual([]);
    expect(system.master.state.cmosRams.read(system.guests.list()[0].id)[0]).toBe(0);
    expect(await homesSeen(master, guest.headers)).toEqual([]);
    expect((await checkSystem(system.store)).problems).toEqual([]);
  });

  test("signing out throws them away at once", async () => {
    const master = await startTestMaster({ guests: true });
    const { headers, slave, home } = await arrive(master);
    await call(master, "sign-out?as=guest", { method: "POST", headers });
    expect((await slave.closed).code).toBe(4001);
    expect([master.system.guests.list(), segmentNamed(master.system, home)]).toEqual([
      [],
      undefined,
    ]);
  });
});

test("a guest changes nothing of the members' by any route, until an operator allows it", async () => {
  const master = await startTestMaster({ guests: true });
  const { system } = master;
  const { state } = system.master;
  mountFloppy(state, 1, { kind: "cpm" });
  await upload(master, bearer(master.token), "SHARED");
  const snapshot = state.snapshots.take(segmentNamed(system, "SHARED"), "manual", "");
  const [{ name }] = system.files(system.operator, "SHARED").list().slice(-1);
  const { headers, slave } = await arrive(master);
  const status = async (method, path) => (await call(master, path, { method, headers })).status;
  const tryEverything = async () => ({
    upload: await upload(master, headers, "CPM"),
    floppyUpload: await upload(master, headers, "FLOPPY1"),
    restore: await status("POST", `api/snapshots/${snapshot.id}/files/${name}/restore`),
    erase: await status("DELETE", `api/segments/SHARED/files/${name}`),
    lock: (await slave.assign({ ...segmentNamed(system, "SHARED"), lock: 1 })) === 0,
    assign: (await slave.assign(segmentNamed(system, "CPM"), { drive: 1, sectors: 100 })) === 0,
    write: await slave.write(1, 600, sectorOf(1)),
    floppyWrite: await slave.write(2, 60, sectorOf(1)),
    format: (await slave.format(2)).at(-1).byte(5) === 0,
  });
  const allow = (mayWrite) =>
    call(master, "api/guests", {
      method: "PUT",
      headers: bearer(master.token),
      json: { mayWrite },
    });

  expect(await tryEverything()).toEqual({
    ...{ upload: 403, floppyUpload: 403, restore: 403, erase: 403 },
    ...{ lock: false, assign: true, write: 6, floppyWrite: 6, format: false },
  });
  expect(await (await allow(true)).json()).toEqual({ allowed: true, mayWrite: true });
  expect(await tryEverything()).toEqual({
    ...{ upload: 200, floppyUpload: 200, restore: 200, erase: 204 },
    ...{ lock: true, assign: true, write: 0, floppyWrite: 0, format: true },
  });
  await allow(false);
  expect(await slave.next()).toBe('{"type":"reset"}');
});

describe("the room that guests take", () => {
  const attachGuest = (system) => attachRaw(system, system.guest().name);
  const guestSegments = (system) => system.listSegments().filter(({ name }) => /^GUEST/.test(name));

  test("a crowd keeps to the limit, and those who stored nothing make way first", async () => {
    const system = startSystem({ guests: true });
    await (await attachGuest(system)).leave();
    const [first] = system.guests.list();
    system.files(first, "GUEST1C").put("MINE.TXT", bytesOf("MINE"), {});
    for (let count = 0; count < 2 * MAX_GUESTS; count++) {
      await (await attachGuest(system)).leave();
    }
    expect(system.guests.list()).toHaveLength(MAX_GUESTS);
    expect(guestSegments(system)).toHaveLength(2 * MAX_GUESTS);
    expect(system.files(first, "GUEST1C").list()).toHaveLength(1);
    expect(accountOf(system, "alice").id).toBe(3);
  });

  test("on a small system they take a quarter of what is free, and the rest go without", async () => {
    const system = startSystem({ guests: true, hardDrives: [10] });
    const sectorsOf = (segments) => segments.reduce((sum, { sectors }) => sum + sectors, 0);
    const free = system.store.drives.sectorsOf(5) - sectorsOf(system.listSegments());
    for (let count = 0; count < 16; count++) {
      await attachGuest(system);
    }
    expect(sectorsOf(guestSegments(system))).toBeLessThanOrEqual(free / 4);
    expect(system.master.slots).toHaveLength(16);
  });

  test("a guest's tray is small, and never pushes out a member's job", async () => {
    const system = startSystem({ guests: true, spool: { limits: { totalSize: 10 } } });
    const [alice, guest] = [await attachRaw(system, "alice"), await attachGuest(system)];
    print(system, alice.number, "TEN LETTERS");
    await expect.poll(() => system.spooler.list(system.operator)[0].state).toBe("done");
    expect(print(system, guest.number)).toBe(false);
    expect(system.spooler.list(system.operator).map(({ owner }) => owner)).toEqual(["alice"]);
  });
});

test("under CP/M a guest saves on A: and reads B:, but erases nothing there", async () => {
  const system = startSystem({ guests: true, turnkey: "BOOTCPM,5" });
  const shared = system.files(system.operator, "CPM");
  shared.put("CLUB.TXT", bytesOf("MINUTES"), {});
  const guest = await openTerminal(system, system.guest().name);
  await guest.type("PIP COPY.TXT=B:CLUB.TXT");
  expect(await guest.type("TYPE COPY.TXT")).toContain("MINUTES");
  for (const line of ["ERA B:CLUB.TXT", "REN B:X.TXT=CLUB.TXT", "SAVE 1 B:NEW.COM"]) {
    await guest.type(line);
    await guest.press("\x03");
  }
  expect(shared.list().map(({ name }) => name)).toEqual(["CLUB.TXT"]);
});
