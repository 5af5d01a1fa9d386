import { afterEach, describe, expect, test, vi } from "vitest";
import { GRACE_TIME_MS } from "#server/master/master";
import { connectInProcess } from "#server/system/in-process-channel";
import {
  attachRaw,
  diskCommand,
  RawSlave,
  sectorOf,
  segmentNamed,
  word,
} from "../../support/raw-slave.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

const RESET = '{"type":"reset"}';
const knock = (system, name, key?) =>
  new RawSlave(connectInProcess(system, accountOf(system, name)), key);

afterEach(() => vi.useRealTimers());

describe("slots", () => {
  test("a slave takes the lowest free number, and a 17th is told that the system is full", async () => {
    const system = startSystem();
    const slaves = [];
    while (slaves.length < 16) {
      slaves.push(await attachRaw(system, "alice"));
    }
    expect(slaves.map((slave) => slave.number)).toEqual(
      Array.from({ length: 16 }, (_, index) => index + 1),
    );
    expect(await knock(system, "bob").closed).toEqual({
      code: 1013,
      reason: expect.stringContaining("full"),
    });
    await slaves[8].leave();
    await slaves[2].leave();
    expect((await (await attachRaw(system, "bob")).send([4])).byte(2)).toBe(3);
  });

  test("a pinned number is kept for its account", async () => {
    const system = startSystem();
    system.accounts.add("teacher", "user", 1);
    const numbers = [];
    for (const name of ["alice", "teacher", "teacher"]) {
      numbers.push((await attachRaw(system, name)).number);
    }
    expect(numbers).toEqual([2, 1, 3]);
    expect(() => system.accounts.add("other", "user", 1)).toThrow("Slave 1 is pinned to teacher.");
  });

  test("Command 16 says who is at a slave", async () => {
    const system = startSystem();
    const [, bob] = [await attachRaw(system), await attachRaw(system, "bob")];
    const who = async (slave) => {
      const answer = await bob.send([16, slave]);
      return [
        answer.byte(2),
        answer.byte(3),
        answer.byte(4),
        String.fromCharCode(...answer.command.slice(8)).trim(),
      ];
    };
    expect([await who(0), await who(1), await who(9)]).toEqual([
      [2, 0, 1, "bob"],
      [1, 0, 2, "operator"],
      [9, 1, 0, ""],
    ]);
  });
});

describe("the queue", () => {
  test("slaves are served first in, first out", async () => {
    const system = startSystem();
    const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
    bob.post([11]);
    alice.post([11]);
    expect([(await bob.nextAnswer()).byte(2), (await alice.nextAnswer()).byte(2)]).toEqual([0, 2]);
  });

  test.each([
    ["Command 10", [10], []],
    ["command 128", [128], []],
    ["an undefined command", [127], []],
    ["a write without its sector", diskCommand(1, 5, 0), [1, 2, 3]],
    ["a store without its table", [6], []],
  ])("%s reboots the slave, and has no answer", async (_name, command, data) => {
    const slave = await attachRaw(startSystem());
    slave.post(command, data);
    expect(await slave.next()).toBe(RESET);
    expect((await slave.send([4])).serial).toBe(2);
  });

  test.each([["text"], [new Uint8Array(35)], [new Uint8Array(549)]])(
    "rubbish %# ends only that connection",
    async (message) => {
      const system = startSystem();
      const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
      alice.channel.send(message);
      expect((await alice.closed).code).toBe(1002);
      expect((await bob.send([4])).byte(2)).toBe(2);
    },
  );

  test("a 65th unanswered frame ends the connection", async () => {
    const slave = await attachRaw(startSystem());
    for (let count = 0; count < 65; count++) {
      slave.post([4]);
    }
    expect(await slave.closed).toMatchObject({ code: 1002, reason: expect.stringContaining("64") });
  });
});

describe("coming back", () => {
  test("a slave keeps its place, and a frame sent again takes effect once", async () => {
    const system = startSystem();
    const before = await attachRaw(system, "alice");
    await before.assign(segmentNamed(system, "SHARED"));
    const handle = (await before.send([3, 0, 5, 1, 0])).word(7);
    const close = [3, 3, ...word(handle)];
    before.post(close);
    await before.leave(1006);
    expect((await attachRaw(system, "bob")).number).toBe(2);

    const after = await attachRaw(system, "alice", before.resumeKey);
    after.serial = before.serial - 1;
    expect(after.number).toBe(1);
    expect((await after.send(close)).byte(6)).toBe(0);
    expect((await after.send(close)).byte(6)).toBe(3);
    expect(await after.write(1, 50, sectorOf(1))).toBe(0);
  });

  test("a key is good only for its own account", async () => {
    const system = startSystem();
    const alice = await attachRaw(system, "alice");
    expect((await knock(system, "bob", alice.resumeKey).closed).code).toBe(4004);
    expect((await alice.send([4])).byte(2)).toBe(1);
  });

  test("a new connection takes over from one that has not yet failed", async () => {
    const system = startSystem();
    const old = await attachRaw(system, "alice");
    const fresh = await attachRaw(system, "alice", old.resumeKey);
    expect((await old.closed).code).toBe(4004);
    expect((await fresh.send([4])).byte(2)).toBe(1);
  });

  test("a reboot while it was away is told on its return", async () => {
    const system = startSystem();
    const before = await attachRaw(system, "alice");
    await before.leave(1006);
    system.master.reboot(1);
    expect(await (await attachRaw(system, "alice", before.resumeKey)).next()).toBe(RESET);
  });

  test("after the grace time the place is gone", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const system = startSystem();
    const before = await attachRaw(system, "alice");
    await before.leave(1006);
    vi.advanceTimersByTime(GRACE_TIME_MS);
    expect((await knock(system, "alice", before.resumeKey).closed).code).toBe(4004);
    expect((await attachRaw(system, "bob")).number).toBe(1);
  });
});
