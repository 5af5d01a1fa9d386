import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FileLocks } from "#server/master/locks/file-locks";
import { attachRaw, sectorOf, segmentNamed, word } from "../../support/raw-slave.ts";
import { startSystem } from "../../support/test-system.ts";

async function twoUsers() {
  const system = startSystem();
  return { system, alice: await attachRaw(system, "alice"), bob: await attachRaw(system, "bob") };
}

const open = (slave, address = 100, drive = 5) => slave.send([3, 0, drive, ...word(address)]);
const change = async (slave, operation, handle) =>
  (await slave.send([3, operation, ...word(handle)])).byte(6);
const [LOCK, UNLOCK, CLOSE] = [1, 2, 3];

describe("Command 3", () => {
  test("one slave at a time locks a file", async () => {
    const { alice, bob } = await twoUsers();
    const handle = (await open(alice)).word(7);
    expect((await open(bob)).word(7)).toBe(handle);
    expect([
      await change(alice, LOCK, handle),
      await change(bob, LOCK, handle),
      await change(bob, UNLOCK, handle),
    ]).toEqual([0, 4, 4]);
    expect([await change(alice, UNLOCK, handle), await change(bob, LOCK, handle)]).toEqual([0, 0]);
    expect([await change(bob, CLOSE, handle), await change(alice, LOCK, handle)]).toEqual([0, 0]);
  });

  test("bad requests get their codes", async () => {
    const { system, alice, bob } = await twoUsers();
    const handle = (await open(alice)).word(7);
    expect(await change(alice, 4, handle)).toBe(1);
    expect([await change(bob, LOCK, handle), await change(alice, CLOSE, handle + 1)]).toEqual([
      3, 3,
    ]);
    expect((await open(alice, 100, 9)).byte(6)).toBe(3);
    expect((await open(alice, segmentNamed(system, "BOB-M").offset + 8)).byte(6)).toBe(3);
  });

  test("a slave has eight files, whatever the others have", async () => {
    const { alice, bob } = await twoUsers();
    const codes = [];
    for (let address = 0; address < 9; address++) {
      codes.push((await open(alice, address)).byte(6));
    }
    expect(codes).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 2]);
    expect((await open(bob, 50)).byte(6)).toBe(0);
  });

  test("under any sequence a file has one holder, and is free when nobody holds it", () => {
    const step = fc.record({
      slave: fc.nat(2),
      file: fc.nat(1),
      action: fc.constantFrom("open", "open", "lock", "lock", "unlock", "close", "leave"),
    });
    fc.assert(
      fc.property(fc.array(step, { size: "medium" }), (steps) => {
        const locks = new FileLocks();
        const slaves = [1, 2, 3].map((number) => ({ number }));
        const files = [0, 1].map(() => ({ handle: 0, opens: [0, 0, 0], holder: undefined }));
        for (const { slave, file: index, action } of steps) {
          const file = files[index];
          if (action === "open") {
            const handle = locks.open(slaves[slave], 5, index);
            expect(handle === undefined).toBe(files[0].opens[slave] + files[1].opens[slave] === 8);
            file.handle = handle ?? file.handle;
            file.opens[slave] += handle ? 1 : 0;
          } else if (action === "leave") {
            locks.releaseAll(slaves[slave]);
            files.forEach((each) => (each.opens[slave] = 0));
          } else {
            const isBlocked =
              action !== "close" && file.holder !== undefined && file.holder !== slave;
            const code = locks[action](slaves[slave], file.handle);
            expect(code).toBe(file.opens[slave] === 0 ? 3 : isBlocked ? 4 : 0);
            if (code === 0 && action === "close") {
              file.opens[slave]--;
            } else if (code === 0) {
              file.holder = action === "lock" ? slave : undefined;
            }
          }
          files
            .filter((each) => each.opens[each.holder] === 0)
            .forEach((each) => (each.holder = undefined));
        }
      }),
      { numRuns: 300 },
    );
  });
});

describe("Command 8", () => {
  test("the user buffer passes from slave to slave under its lock", async () => {
    const { alice, bob } = await twoUsers();
    expect((await alice.send([8, 1, 1], sectorOf(1))).byte(4)).toBe(2);
    expect((await alice.send([8, 0, 1])).data).toEqual(sectorOf(0));
    expect((await bob.send([8, 0, 1])).byte(4)).toBe(2);
    expect((await bob.send([8, 0, 0])).byte(4)).toBe(0);
    expect((await alice.send([8, 1, 1], sectorOf(1))).byte(4)).toBe(0);
    expect((await bob.send([8, 0, 1])).data).toEqual(sectorOf(1));
  });

  test("a bad subcommand or buffer is a bad argument", async () => {
    const { alice } = await twoUsers();
    expect([(await alice.send([8, 2, 0])).byte(4), (await alice.send([8, 0, 2])).byte(4)]).toEqual([
      1, 1,
    ]);
  });

  test("in the device table a user changes only its own locks", async () => {
    const { alice, bob } = await twoUsers();
    const store = async (slave, index, value) => {
      const { data } = await slave.send([8, 0, 0]);
      return (await slave.send([8, 1, 0], data.with(index, value))).byte(4);
    };
    expect([await store(alice, 255, bob.number), await store(alice, 254, 0)]).toEqual([1, 1]);
    expect([
      await store(alice, 255, alice.number),
      await store(bob, 255, 0),
      await store(alice, 255, 0),
    ]).toEqual([0, 1, 0]);
  });
});

describe("Command 9", () => {
  async function lockDrive(slave, drive, value = slave.number) {
    const { command } = await slave.send([9, 0]);
    return (await slave.send(command.with(1, 1).with(2 + drive, value))).byte(3);
  }

  test("a locked drive is an error to the other slaves", async () => {
    const { system, alice } = await twoUsers();
    const operator = await attachRaw(system);
    expect(await lockDrive(operator, 5)).toBe(0);
    expect([(await alice.read(5, 0)).diskError, (await operator.read(5, 0)).diskError]).toEqual([
      4, 0,
    ]);
    expect(await lockDrive(alice, 5, 0)).toBe(1);
    await lockDrive(operator, 5, 0);
    expect((await alice.read(5, 0)).diskError).toBe(0);
  });

  test("a user locks only a drive that holds nobody else's data", async () => {
    const { alice, bob } = await twoUsers();
    await alice.format(0);
    expect([
      await lockDrive(alice, 5),
      await lockDrive(bob, 1),
      await lockDrive(alice, 1, bob.number),
    ]).toEqual([1, 1, 1]);
    expect(await lockDrive(alice, 1)).toBe(0);
    expect((await bob.format(0))[0].byte(5)).toBe(1);
  });

  test("its table has a lock of its own", async () => {
    const { alice, bob } = await twoUsers();
    expect([(await alice.send([9, 1])).byte(3), (await alice.send([9, 2])).byte(3)]).toEqual([
      2, 1,
    ]);
    await alice.send([9, 0]);
    expect((await bob.send([9, 0])).byte(3)).toBe(2);
  });
});

test.each([
  ["leaves", (slave) => slave.leave()],
  ["boots", (slave) => slave.send([0])],
  ["asks for a reboot", (slave) => (slave.post([10]), slave.next())],
  ["sends an illegal command", (slave) => (slave.post([200]), slave.next())],
])("a slave that %s loses every lock", async (_how, go) => {
  const { system, bob } = await twoUsers();
  const holder = await attachRaw(system);
  await holder.assign({ ...segmentNamed(system, "SHARED"), lock: 1 });
  const handle = (await open(holder)).word(7);
  await open(bob);
  await change(holder, LOCK, handle);
  await holder.send((await holder.send([9, 0])).command.with(1, 1).with(7, holder.number));
  for (const fetch of [[5], [8, 0, 0], [8, 0, 1], [9, 0]]) {
    await holder.send(fetch);
  }

  await go(holder);

  expect(await bob.assign(segmentNamed(system, "SHARED"))).toBe(0);
  expect(await change(bob, LOCK, handle)).toBe(0);
  expect((await bob.read(1, 0)).diskError).toBe(0);
  expect([
    (await bob.send([8, 0, 0])).byte(4),
    (await bob.send([8, 0, 1])).byte(4),
    (await bob.send([9, 0])).byte(3),
  ]).toEqual([0, 0, 0]);
});
