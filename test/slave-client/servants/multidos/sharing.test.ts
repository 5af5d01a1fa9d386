// Two or more people on one MULTIDOS disk.
import { setImmediate } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { DosCode } from "#disk-store/formats/multidos/index";
import { changeSegment } from "#server/master/segments/changing";
import { checkSystem } from "#server/system/check";
import { mountFloppy } from "#server/system/floppies";
import { restoreSnapshot } from "#server/system/restoring";
import { pattern } from "#test/disk-store/formats/multidos/volumes";
import { startMultidosSystem } from "#test/support/multidos";
import { openSharedBoard } from "./shared-board.ts";
import { openDesk } from "./utilities/desk.ts";

async function twoDesks(command = "BASIC") {
  const alice = await openDesk();
  const { system } = alice;
  const bob = await openDesk("3", system, "bob");
  await Promise.all([alice.say(command), bob.say(command)]);
  return { alice, bob, system, files: () => system.files(system.operator, "TRS80") };
}

function expectSound(system) {
  expect(checkSystem(system.store)).toMatchObject({ problems: [], notes: [] });
  const shared = system.listSegments().find(({ name }) => name === "TRS80");
  expect(system.master.state.sharers.lesseesOn(shared)).toEqual([]);
}

const unbroken = (shown) => shown.replace(/\r\n/g, "");

describe("in SUPERBASIC", () => {
  test("two save at once, and run each other's programs", async () => {
    const { alice, bob, system } = await twoDesks();
    await Promise.all([
      alice.say("10 PRINT 6*7", 'SAVE "ALICE/BAS:1"'),
      bob.say("10 PRINT 8*9", 'SAVE "BOB/BAS:1"'),
    ]);
    expect(await alice.say('RUN "BOB/BAS"')).toContain(" 72");
    expect(await bob.say('RUN "ALICE/BAS"')).toContain(" 42");
    expectSound(system);
  });

  test("a second writer is told who has the file, keeps the program, and can try again", async () => {
    const { alice, bob, system } = await twoDesks();
    await alice.say('OPEN "O",1,"LOG:1":PRINT#1,"ALICE"');
    await bob.say('10 OPEN "E",1,"LOG:1":PRINT#1,"BOB":CLOSE');
    for (const line of ["RUN", 'SAVE "LOG:1"', 'KILL "LOG:1"', 'CMD"RENAME LOG:1 TO OLD"']) {
      const shown = unbroken(await bob.say(line));
      expect(shown, line).toMatch(line.startsWith("CMD") ? /access denied/i : /previously opened/i);
    }
    expect(unbroken(bob.terminal.output)).toContain("LOG on TRS80 is being written by alice");
    await alice.say("CLOSE");
    await bob.say("RUN");
    expect(alice.text(1, "LOG")).toBe("ALICE\rBOB\r");
    expectSound(system);
  });

  test("records that two put in turn are all kept, though they share a sector", async () => {
    const { alice, bob } = await twoDesks();
    alice.save(1, "R", "....");
    const open = 'OPEN "R",1,"R:1",2:FIELD 1,2 AS A$:GET 1,1';
    await Promise.all([alice.say(open), bob.say(open)]);
    await alice.say('LSET A$="AA":PUT 1,1:CLOSE');
    await bob.say('LSET A$="BB":PUT 1,2:CLOSE');
    expect(alice.text(1, "R")).toBe("AABB");
  });

  test("an operator works under idle boards, and is refused against a writer", async () => {
    const { alice, bob, system, files } = await twoDesks();
    const { master } = system;
    const put = () => files().put("LOG", Buffer.from("PUT\r"), { replace: true, binary: true });
    const grow = () => changeSegment(master, "TRS80", { sectors: 4096 });
    await alice.say("10 PRINT 6*7", 'SAVE "A:1"');
    const snapshot = master.state.snapshots.take(files().segment, "manual", "for the test");
    const restore = () => restoreSnapshot(master, snapshot);
    await bob.say('OPEN "O",1,"LOG:1":PRINT#1,"BOB"');
    for (const change of [put, grow, restore]) {
      expect(change).toThrow(/bob/);
    }
    await bob.say("CLOSE");
    put();
    expect(await bob.say('OPEN "I",1,"LOG":INPUT#1,A$:CLOSE:PRINT A$+"!"')).toContain("PUT!");
    restore();
    await alice.say('SAVE "B:1"');
    grow();
    await alice.say('SAVE "C:1"');
    expect(await bob.say('RUN "C"')).toContain(" 42");
    expect(alice.names(1)).toEqual(["A", "B", "C"]);
    expectSound(system);
  });
});

test.each([
  ["the DOS prompt", ({ say }) => say('CMD"S"')],
  ["a reset", ({ terminal }) => terminal.reset()],
  ["BOOT", ({ say }) => say('CMD"BOOT"')],
  ["leaving", ({ terminal }) => terminal.slave.dispose()],
])("a lease ends at %s", async (_, leave) => {
  const { alice, bob, system } = await twoDesks();
  await alice.say('OPEN "O",1,"LOG:1":PRINT#1,STRING$(255,65)');
  await leave(alice);
  await setImmediate();
  await bob.say('KILL "LOG:1"');
  expect(bob.names(1)).toEqual([]);
  expectSound(system);
});

test("the utilities work beside a writer, and leave its file alone", async () => {
  const { alice, bob, system } = await twoDesks();
  alice.save(1, "OLD", "old");
  await alice.say('OPEN "O",1,"LOG:1":PRINT#1,STRING$(255,65)');
  await bob.say('CMD"S"', "KILL OLD:1", "RESTOR OLD:1", "COPY OLD:1 NEW:1", "CLRDSK :1");
  expect(await bob.say("FORMAT 1 A", "", "", "")).toMatch(/access denied/i);
  await alice.say("CLOSE");
  expect(["OLD", "NEW", "LOG"].map((name) => bob.text(1, name))).toEqual([
    "old",
    "old",
    `${"A".repeat(255)}\r`,
  ]);
  expectSound(system);
});

describe("boards", () => {
  async function open(count, system = startMultidosSystem(128)) {
    const boards = [];
    while (boards.length < count) {
      boards.push(await openSharedBoard(system, `user${boards.length}`));
    }
    return { system, boards };
  }
  const save = (name, data) =>
    function* ({ files }) {
      return (yield* files.write(name, data)).entry.size;
    };

  test("that are all first on a blank floppy each get their file", async () => {
    const { system, boards } = await open(3);
    mountFloppy(system.master.state, 1, { kind: "multidos" });
    const files = system.files(system.operator, "FLOPPY1");
    system.master.state.disks.initialise(files.segment, 0x6d);
    for (const board of boards) {
      await board.run(({ drives }) => drives.assign("2=FLOPPY1"));
    }
    await Promise.all(boards.map((board, n) => board.run(save(`F${n}:2`, pattern(5000, n)))));
    boards.forEach((_, n) => expect(files.get(`F${n}`)).toEqual(pattern(5000, n)));
    expect(checkSystem(system.store)).toMatchObject({ problems: [], notes: [] });
  });

  test("have a killed file's room at once, and its reader is given nobody else's data", async () => {
    const { system, boards } = await open(2);
    const [reader, writer] = boards;
    const size = 400 * 1024;
    await writer.run(save("BIG:1", pattern(size)));
    const { result: file } = await reader.run(({ files }) => files.open("BIG:1"));
    await writer.run(({ files }) => files.kill("BIG:1"));
    expect((await reader.run(() => file.read(0, 256))).result).toEqual(pattern(256));
    expect(await writer.run(save("NEW:1", pattern(500 * 1024, 1)))).toEqual({ result: 500 * 1024 });
    expect(await reader.run(() => file.read(size - 256, 256))).toEqual({
      error: DosCode.fileNotFound,
    });
    expectSound(system);
  });

  test("on a slow line finish while their neighbours never rest", async () => {
    const { system, boards } = await open(3);
    const held = [];
    let isSlow = false;
    const slow = await openSharedBoard(system, "slow", (connect) => (listener, key) => {
      const received = (message) =>
        isSlow ? held.push(() => listener.received(message)) : listener.received(message);
      return connect({ ...listener, received }, key);
    });
    isSlow = true;
    let outcome;
    void slow.run(save("SLOW:1", pattern(9000))).then((given) => (outcome = given));
    let trips = 0;
    for (; !outcome && trips < 16; trips++) {
      // Each of the slow board's round trips lasts for 18 of their changes.
      const saveSix = (board, n) =>
        board.run(function* (session) {
          for (let index = 0; index < 6; index++) {
            yield* save(`F${n}X${index + 6 * (trips % 4)}:1`, pattern(300, trips))(session);
          }
        });
      await Promise.all(boards.map(saveSix));
      held.splice(0).forEach((deliver) => deliver());
      await setImmediate();
    }
    expect(outcome).toEqual({ result: 9000 });
    expect(system.files(system.operator, "TRS80").get("SLOW")).toEqual(pattern(9000));
  });
});
