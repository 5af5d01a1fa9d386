import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitsPattern } from "#disk-store/formats/name-patterns";
import { changeSegment, deleteSegment } from "#server/master/segments/changing";
import { checkSystem } from "#server/system/check";
import { startMultidos } from "../../support/multidos.ts";
import { attachRaw, sectorOf } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { accountOf, openTerminal, startSystem } from "../../support/test-system.ts";

const SECOND = 1000;
const HOUR = 3600 * SECOND;

function bytes(length: number, seed: number) {
  return new Uint8Array(length).map((_, index) => seed + index * 7 + (index >> 9));
}

function helpersFor(system, name: string) {
  const { state } = system.master;
  const files = () => system.files(system.operator, name);
  return {
    files,
    put: (file, data, user?) => files().put(file, data, { replace: true, binary: true, user }),
    get: (file, user?) => Buffer.from(files().get(file, user)).toString("hex"),
    versions: (account = system.operator) => state.lostFiles.list(account, files().segment),
    kept: () =>
      state.lostFiles
        .list(system.operator, files().segment)
        .map((version) => `${version.name} ${version.fate} by ${version.account}`),
    undelete: (pattern, more = {}) => system.undelete(system.operator, name, { pattern, ...more }),
  };
}

const hex = (data: Uint8Array) => Buffer.from(data).toString("hex");

function setUp(kind = "cpm", sectors = 4096, options = {}) {
  const clock = { now: Date.UTC(2026, 0, 1) };
  const system = startSystem({ now: () => clock.now, ...options });
  const segment = system.createSegment({ name: "WORK", kind, sectors, access: "open" });
  return { system, state: system.master.state, clock, segment, ...helpersFor(system, "WORK") };
}

async function released({ system, segment }) {
  const slave = await attachRaw(system, "alice");
  expect(await slave.assign(segment)).toBe(0);
  return slave;
}

/** As Digital Research's BDOS would: a directory sector at a time. */
async function eraseAll(slave, segment) {
  for (let sector = 0; sector < segment.directorySectors; sector++) {
    expect(await slave.write(1, sector, sectorOf(0xe5))).toBe(0);
  }
}

describe("at the prompt", () => {
  test.each(["BOOTCPM", "BOOTTPM"])("%s: ERA B:*.* is undone under a neighbour", async (boot) => {
    const system = startSystem();
    const { put, get, files } = helpersFor(system, "CPM");
    put("LETTER.TXT", Buffer.from("Dear Bob\r\n\x1a"));
    put("BIG.DAT", bytes(300 * 1024, 1));
    put("OTHER.DAT", bytes(128, 2), 3);
    const before = files().list();
    const [alice, bob] = [await openTerminal(system, "alice"), await openTerminal(system, "bob")];
    await alice.type(`${boot},5`);
    await bob.type(`${boot},5`);
    await alice.type("ERA B:*.*");
    await alice.type("Y");
    expect(await bob.type("DIR B:")).not.toContain("LETTER");
    expect(await bob.type("UNERASE B:")).toMatch(/LETTER.TXT +128 +\d+ s erased by alice/);
    expect(await bob.type("UNERASE B:*.*")).toContain("Brought back: BIG.DAT LETTER.TXT\r\n");
    expect(await alice.type("TYPE B:LETTER.TXT")).toContain("Dear Bob");
    expect(files().list()).toEqual(expect.arrayContaining(before));
    expect(get("BIG.DAT")).toBe(hex(bytes(300 * 1024, 1)));
    expect(await bob.type("UNERASE B:L*.T?T")).toContain("on the disk: LETTER.TXT");
    expect(await bob.type("UNERASE B:NONE")).toContain("CPM has nothing like NONE");
    expect(await bob.type("UNERASE H:*.*")).toContain("Drive H is not assigned.");
    expect(await bob.type("UNERASE B:X Y Z")).toContain("kept for 7 days");
    expect(checkSystem(system.store).problems).toEqual([]);
  });

  test("baZic: each SAVE is kept, DE is undone, and COMPACT loses nothing", async () => {
    const { system, clock } = setUp();
    const terminal = await openTerminal(system, "alice");
    const { kept, versions } = helpersFor(system, "ALICE-M");
    const run = async (...lines) => {
      let shown = "";
      for (const line of lines) {
        clock.now += 2 * SECOND;
        shown = await terminal.type(line);
      }
      return shown;
    };
    const long = Array.from({ length: 40 }, (_, line) => `${20 + line} REM ${"X".repeat(60)}`);
    await run("BAZIC10,5", '10 PRINT "ONE"', "NSAVE PROG", '10 PRINT "TWO"', "SAVE PROG");
    await run("NSAVE NEXT", '10 PRINT "THREE"', ...long, "SAVE PROG", "BYE", "COMPACT");
    await run("RE LATER NEXT", "DE PROG");
    expect(kept()).toEqual([
      "PROG erased by alice",
      "PROG overwritten by alice",
      "PROG overwritten by alice",
    ]);
    const [, second, first] = versions();
    const runs = (command) =>
      run(command, "BAZIC10,5", "LOAD PROG", "RUN").finally(() => run("BYE"));
    expect(await runs("UNERASE PROG,1")).toContain("THREE");
    expect(await runs(`UNERASE PROG ${first.id}`)).toContain("ONE");
    expect(await runs(`UNERASE PROG ${second.id}`)).toContain("TWO");
    expect(kept()).toHaveLength(5);
  });

  test("MULTIDOS: SAVE, output over a file, and KILL", async () => {
    const { system, clock } = setUp("cpm", 4096, {
      sharedSectors: { cpm: 0, microdoz: 0, multidos: 1024 },
      homeSectors: { cpm: 0, microdoz: 0, multidos: 512 },
    });
    const { terminal } = await startMultidos("3", system, "alice");
    const { versions, put, get } = helpersFor(system, "TRS80");
    const run = async (...lines) => {
      for (const line of lines) {
        clock.now += 2 * SECOND;
        await terminal.type(line);
      }
    };
    put("P/BAS", bytes(5000, 1));
    const long = Array.from({ length: 60 }, (_, line) => `${line + 1} REM ${"X".repeat(60)}\r`);
    put("LONG/BAS", Buffer.from(long.join("")));
    const contents = [get("P/BAS")];
    await run("BASIC");
    const ways = [
      ["10 END", 'SAVE "P/BAS:1"'],
      ["20 END", 'SAVE "P/BAS:1"'],
      ['OPEN "O",1,"P/BAS:1"', "PRINT#1,5:CLOSE"],
      ['LOAD "LONG/BAS:1"', 'SAVE "P/BAS:1"'],
    ];
    for (const lines of ways) {
      await run(...lines);
      contents.unshift(get("P/BAS"));
    }
    await run('CMD "S"', "KILL P/BAS:1");
    const kept = versions();
    expect(kept.map(({ fate }) => fate)).toEqual(["erased", ...Array(4).fill("overwritten")]);
    await run("UNERASE */BAS:1");
    expect(get("P/BAS")).toBe(contents[0]);
    for (const index of [1, 2, 3, 4]) {
      await run(`UNERASE P/BAS:1 ${kept[index].id}`);
      expect(get("P/BAS")).toBe(contents[index]);
    }
    expect(checkSystem(system.store).problems).toEqual([]);
  });
});

describe("a slave with only the released commands", () => {
  test("erases long files a sector at a time, and each is kept once, whole", async () => {
    const world = setUp();
    const { put, get, kept, undelete, state } = world;
    const sizes = [100, 700, 500].map((kilobytes) => kilobytes * 1024);
    sizes.forEach((size, index) => put(`F${index}`, bytes(size, index)));
    const slave = await released(world);
    await eraseAll(slave, world.segment);
    expect(kept().sort()).toEqual([0, 1, 2].map((index) => `F${index} erased by alice`));
    expect(state.snapshots.list()).toHaveLength(1);
    await state.lostFiles.caughtUp();
    state.snapshots.remove(state.snapshots.list()[0]);
    await undelete("*.*");
    sizes.forEach((size, index) => expect(get(`F${index}`) === hex(bytes(size, index))).toBe(true));
  });

  test("a rename, an empty file and a write of the same bytes lose nothing", async () => {
    const world = setUp();
    world.put("A", bytes(512, 1));
    world.put("EMPTY", new Uint8Array());
    const slave = await released(world);
    const { directorySectors } = world.segment;
    await slave.write(1, directorySectors, bytes(512, 1));
    const { data } = await slave.read(1, 0);
    data[1] = "B".charCodeAt(0);
    data[32] = 0xe5;
    await slave.write(1, 0, data);
    expect([
      world
        .files()
        .list()
        .map(({ name }) => name),
      world.kept(),
    ]).toEqual([["B"], []]);
  });

  test("a database that is updated all day is copied once an hour", async () => {
    const world = setUp("microdoz");
    world.put("DB", bytes(1000 * 512, 1));
    const slave = await released(world);
    const start = world.segment.directorySectors;
    for (let minute = 0; minute < 180; minute++) {
      await slave.write(1, start + 1 + minute, sectorOf(minute));
      await slave.write(1, start, sectorOf(minute));
      world.clock.now += 60 * SECOND;
    }
    expect(world.kept()).toHaveLength(3);
    await world.undelete("DB", { version: world.versions().at(-1).id, replace: true });
    expect(world.get("DB") === hex(bytes(1000 * 512, 1))).toBe(true);
  });

  test("a second save is kept even if the file starts as it did", async () => {
    const world = setUp("microdoz");
    world.put("DOC", bytes(1024, 1));
    const slave = await released(world);
    const start = world.segment.directorySectors;
    for (const fill of [1, 2, 3]) {
      await slave.write(1, start, sectorOf(9));
      await slave.write(1, start + 1, sectorOf(fill));
      world.clock.now += 2 * SECOND;
    }
    expect(world.kept()).toHaveLength(3);
    await world.undelete("DOC", { replace: true });
    expect(world.get("DOC")).toBe(hex(sectorOf(9)) + hex(sectorOf(2)));
  });

  test("a full host disk does not stop an erase", async () => {
    const world = setUp("cpm", 4096, { path: `${temporaryFolder()}/system.sqlite` });
    world.put("A", bytes(100 * 1024, 1));
    const slave = await released(world);
    const { database } = world.system.store;
    database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true }) + 2}`);
    expect(await slave.write(1, 0, sectorOf(0xe5))).toBe(0);
    expect([world.files().list(), world.kept()]).toEqual([[], []]);
  });

  test("nor does a damaged sector, of which the user is told", async () => {
    const world = setUp();
    const { segment, system } = world;
    world.put("A", bytes(1024, 1));
    system.store.database
      .prepare("UPDATE sectors SET checksum = 0 WHERE place = ?")
      .run(segment.drive * 65536 + segment.offset + segment.directorySectors);
    await eraseAll(await released(world), segment);
    expect(await world.undelete("A")).toMatchObject([
      { outcome: "restored", message: "1 of its sectors could not be read, and are zeros." },
    ]);
    expect(world.get("A")).toBe(hex(sectorOf(0)) + hex(bytes(1024, 1).subarray(512)));
  });

  test("a large loss outlasts a restart that comes before it is copied", async () => {
    const options = { path: `${temporaryFolder()}/system.sqlite` };
    const { system, put, files } = setUp("cpm", 4096, options);
    put("A", bytes(400 * 1024, 1));
    files().delete("A");
    system.close();
    const { undelete, get } = helpersFor(
      startSystem({ ...options, now: () => Date.UTC(2026, 0, 2) }),
      "WORK",
    );
    await undelete("A");
    expect(get("A") === hex(bytes(400 * 1024, 1))).toBe(true);
  });
});

describe("what is kept", () => {
  test.each(["cpm", "microdoz", "multidos"])(
    "%s: all that transfers lose comes back",
    async (kind) => {
      const step = fc.tuple(fc.constantFrom("A", "B", "C"), fc.nat(12));
      const property = fc.asyncProperty(
        fc.array(step, { minLength: 8, maxLength: 15 }),
        async (steps) => {
          const { put, get, files, versions, undelete } = setUp(kind);
          const lost = [];
          for (const [index, [name, sectors]] of steps.entries()) {
            const exists = files().find(name);
            if (exists) {
              lost.unshift([name, get(name)]);
            }
            if (sectors > 0) {
              put(name, bytes(sectors * 512, index));
            } else if (exists) {
              files().delete(name);
            }
          }
          const back = [];
          for (const { id, name } of versions()) {
            await undelete(name, { version: id, replace: true });
            back.push([name, get(name)]);
          }
          expect(back).toEqual(lost);
        },
      );
      await fc.assert(property, { seed: 16, numRuns: 3 });
    },
  );

  test("a flood pushes out only its own earlier versions, and a week ends them all", async () => {
    const { put, files, versions, state, clock, system } = setUp("cpm", 1024);
    put("THESIS", bytes(512, 1));
    files().delete("THESIS");
    for (let round = 0; round < 25; round++) {
      put("SMALL", bytes(512, round));
    }
    await state.lostFiles.caughtUp();
    expect(versions().filter(({ name }) => name === "SMALL")).toHaveLength(20);
    for (let round = 0; round < 20; round++) {
      put("LARGE", bytes(200 * 1024, round));
    }
    await state.lostFiles.caughtUp();
    const stored = system.store.database
      .prepare("SELECT total(length(data)) FROM lost_chunks")
      .pluck();
    expect(stored.get()).toBeLessThanOrEqual(3 * 1024 * 1024);
    expect(versions().at(-1).name).toBe("THESIS");
    clock.now += 7 * 24 * HOUR + 1;
    expect(versions()).toEqual([]);
    files().delete("SMALL");
    await state.lostFiles.caughtUp();
    expect(stored.get()).toBeLessThan(4096);
  });

  test("versions follow a segment that is renamed and grown, and pass to no successor", async () => {
    const { system, put, files } = setUp("cpm", 256);
    put("A", bytes(5120, 1), 2);
    files().delete("A", 2);
    changeSegment(system.master, "WORK", { name: "NEW", sectors: 8192 });
    const { undelete, get, kept } = helpersFor(system, "NEW");
    await undelete("A");
    expect(get("A", 2)).toBe(hex(bytes(5120, 1)));
    deleteSegment(system.master, "NEW");
    system.createSegment({ name: "NEW", kind: "cpm", sectors: 256, access: "open" });
    expect(kept()).toEqual([]);
  });

  test("what was lost in private stays private, and readers bring nothing back", async () => {
    const { system, put, files, versions } = setUp();
    const [alice, bob] = [accountOf(system, "alice"), accountOf(system, "bob")];
    changeSegment(system.master, "WORK", { access: "private", owner: alice });
    put("DIARY", bytes(128, 1));
    files().delete("DIARY");
    await expect(system.undelete(bob, "WORK", { pattern: "*" })).rejects.toThrow("not open to bob");
    changeSegment(system.master, "WORK", { access: "library" });
    await expect(system.undelete(alice, "WORK", { pattern: "*" })).rejects.toThrow(
      "Only an operator",
    );
    changeSegment(system.master, "WORK", { access: "open" });
    expect([versions(alice).length, versions(bob).length]).toEqual([1, 0]);
  });
});

test.each([
  ["cpm", "*.*", ["A", "A.BAK", "AB.BAS"]],
  ["cpm", "a?.ba?", ["A.BAK", "AB.BAS"]],
  ["cpm", "A*", ["A", "A.BAK", "AB.BAS"]],
  ["cpm", "A", ["A"]],
  ["cpm", "AA.*", []],
  ["cpm", "*.BAS", ["AB.BAS"]],
  ["microdoz", "A.*", ["A.BAK"]],
  ["microdoz", "*S", ["AB.BAS"]],
])("on %s, the pattern %s", (kind, pattern, names) => {
  expect(["A", "A.BAK", "AB.BAS"].filter((name) => fitsPattern(kind, name, pattern))).toEqual(
    names,
  );
});
