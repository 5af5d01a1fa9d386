import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  dispatch,
  documentOf,
  jobsOf,
  printedTexts,
  printJob,
  sendBlock,
  untilStates,
} from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

async function withUsers(options = {}) {
  const system = startSystem({ homeSectors: { cpm: 0, microdoz: 0 }, ...options });
  const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
  const [asAlice, asBob] = [accountOf(system, "alice"), accountOf(system, "bob")];
  return { system, spooler: system.spooler, alice, bob, asAlice, asBob };
}

/** Three jobs that wait for a paused printer: two of alice's with one of bob's between them. */
async function withQueue(options = {}) {
  const users = await withUsers(options);
  users.spooler.setPaused(users.system.operator, 129, true);
  await printJob(users.alice, "one");
  await printJob(users.bob, "two");
  await printJob(users.alice, "three");
  return users;
}

const statesOf = (system) => jobsOf(system).map(({ state }) => state);

describe("a job", () => {
  test("never mixes with another, on any printer", async () => {
    const { system, alice, bob } = await withUsers({ spool: { printers: { 103: {} } } });
    for (const text of ["1", "2"]) {
      await dispatch(alice, 0, 129, `a${text}`);
      await dispatch(bob, 0, 129, `b${text}`);
      await dispatch(alice, 0, 103, `p${text}`);
      await dispatch(alice, 0, alice.number * 6 + 5, `l${text}`);
    }
    expect(await printedTexts(system)).toEqual(["a1a2", "b1b2", "p1p2", "l1l2"]);
    expect(jobsOf(system).map(({ printer }) => printer)).toEqual([129, 129, 103, 5]);
  });

  test("ends on a release, a boot, a forced boot and leaving, and none is empty", async () => {
    const { system, alice } = await withUsers();
    const endings = [
      () => alice.send([15, 129]),
      () => alice.send([15, 0xff]),
      () => alice.send([0]),
      () => (alice.post([10]), alice.next()),
      () => alice.leave(),
    ];
    await dispatch(alice, 0, 131, "");
    for (const [index, end] of endings.entries()) {
      await dispatch(alice, 0, 129, `job ${index}`);
      await alice.send([15, 131]);
      expect(statesOf(system).at(-1)).toBe("open");
      await end();
      await untilStates(system, ...Array(index + 1).fill("done"));
    }
  });

  test("ends after the quiet time, which each byte puts off", async () => {
    const { system, alice } = await withUsers();
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    for (const text of ["a", "b"]) {
      await dispatch(alice, 0, 129, text);
      vi.advanceTimersByTime(9000);
    }
    expect(statesOf(system)).toEqual(["open"]);
    vi.advanceTimersByTime(1000);
    await untilStates(system, "done");
  });

  test("goes on, and ends, whoever has the lock table or the spooled printer's lock", async () => {
    const { system, alice, bob } = await withUsers();
    const { data } = await bob.send([8, 0, 0]);
    expect(await sendBlock(alice, 129, "a")).toBe(0);
    await alice.send([15, 0xff]);
    expect((await bob.send([8, 1, 0], data.with(129 * 2 + 1, bob.number))).byte(4)).toBe(0);
    expect((await dispatch(alice, 0, 129, "b")).byte(5)).toBe(0);
    expect(await printedTexts(system)).toEqual(["a", "b"]);
  });

  test("survives a crash, part-printed or waiting, and so does a pause", async () => {
    const folder = temporaryFolder();
    const { alice } = await withQueue({ path: join(folder, "main") });
    await dispatch(alice, 0, 131, "half a jo");
    // The files as they stand are what a crash would leave.
    for (const ending of ["", "-wal"]) {
      copyFileSync(join(folder, `main${ending}`), join(folder, `copy${ending}`));
    }
    const spool = { limits: { quietSeconds: 0.01 } };
    const later = startSystem({ path: join(folder, "copy"), spool });
    await untilStates(later, "queued", "queued", "queued", "done");
    expect(await printedTexts(later)).toEqual(["one", "two", "three", "half a jo"]);
  });

  test("goes on as one job when its slave comes back to a restarted master", async () => {
    const path = join(temporaryFolder(), "main");
    const { system, alice } = await withUsers({ path });
    await sendBlock(alice, 129, "before, ");
    system.close();
    const later = startSystem({ path });
    const again = await attachRaw(later, "alice", alice.resumeKey);
    again.serial = alice.serial;
    await printJob(again, "after");
    expect(await printedTexts(later)).toEqual(["before, after"]);
  });

  test("loses nothing that was answered, and keeps nothing whose commit failed", async () => {
    const { system, alice } = await withUsers();
    const { database } = system.store;
    await sendBlock(alice, 129, "kept ");
    database.exec(`CREATE TEMP TRIGGER full BEFORE UPDATE ON print_jobs
                   BEGIN SELECT raise(ABORT, 'disk full'); END`);
    expect(await sendBlock(alice, 129, "lost ")).toBe(1);
    expect((await dispatch(alice, 0, 129, "lost ")).byte(5)).toBe(1);
    database.exec("DROP TRIGGER full");
    await sendBlock(alice, 129, "again");
    expect(await printedTexts(system)).toEqual(["kept again"]);
  });
});

describe("the queue", () => {
  const titles = (system) => system.spooler.list(system.operator).map(({ title }) => title);

  test("holds, releases and cancels", async () => {
    const { system, spooler, asAlice, asBob } = await withQueue();
    spooler.hold(asAlice, 1);
    spooler.cancel(asBob, 2);
    spooler.setPaused(system.operator, 129, false);
    await untilStates(system, "held", "cancelled", "done");
    expect(() => spooler.hold(asAlice, 3)).toThrow("Job 3 is done, so it cannot be held.");
    spooler.release(asAlice, 1);
    await untilStates(system, "done", "cancelled", "done");
  });

  test("holds or cancels a job that is still being printed", async () => {
    const { system, spooler, alice, bob, asAlice, asBob } = await withUsers();
    await sendBlock(alice, 129, "a");
    await sendBlock(bob, 129, "b");
    spooler.hold(asAlice, 1);
    spooler.cancel(asBob, 2);
    await printJob(alice, "more");
    await printJob(bob, "more");
    expect(statesOf(system)).toEqual(["held", "cancelled"]);
    expect(await printedTexts(system)).toEqual(["amore", "b"]);
  });

  test("lets only an operator jump it", async () => {
    const { system, spooler, asAlice } = await withQueue();
    expect(() => spooler.move(asAlice, 3, 1)).toThrow("Only an operator");
    spooler.move(asAlice, 1, 99);
    expect(titles(system)).toEqual(["two", "three", "one"]);
    spooler.move(asAlice, 1, 2);
    spooler.move(system.operator, 3, 1);
    expect(titles(system)).toEqual(["three", "two", "one"]);
  });

  test("reprints, with copies and a banner page", async () => {
    const { system, spooler, asAlice } = await withQueue();
    const copy = spooler.reprint(asAlice, 1, { copies: 2, banner: true, printer: 131 });
    expect(copy).toMatchObject({ id: 4, printer: 131, owner: "alice" });
    const [banner, ...pages] = String(await documentOf(system, 4, "text")).split("\f");
    expect(banner).toMatch(/A L I C E[^]*Job +4\n +Title +one/);
    expect(pages).toEqual(["one", "one"]);
    expect(String(await documentOf(system, 4, "raw"))).toBe("one");
    expect(() => spooler.reprint(asAlice, 1, { copies: 31 })).toThrow("1 to 30 copies");
    expect(() => spooler.reprint(asAlice, 1, { printer: 7 })).toThrow("no printer 7");
    expect(jobsOf(system)).toHaveLength(4);
  });
});

describe("limits", () => {
  test("a runaway job is stopped and held, and its sender is told", async () => {
    const { system, alice } = await withUsers({ spool: { limits: { jobSize: 1024 } } });
    await sendBlock(alice, 129, "x".repeat(512));
    await sendBlock(alice, 129, "x".repeat(512));
    alice.post([24, 0, 129], [65]);
    expect(await alice.next()).toBe('{"type":"messages"}');
    expect((await alice.nextAnswer()).byte(5)).toBe(10);
    expect((await dispatch(alice, 0, 129, "x")).byte(5)).toBe(1);
    expect(String(Buffer.from((await alice.send([25])).data))).toContain("job 1 is too long");
    await alice.send([15, 0xff]);
    await printJob(alice, "next");
    await untilStates(system, "held", "done");
    expect(jobsOf(system)[0]).toMatchObject({ bytes: 1024, note: "Stopped at the limit of 1K." });
  });

  test("one's own finished jobs make way, and waiting ones never do", async () => {
    const { system, spooler, alice, asAlice } = await withQueue({
      spool: { limits: { accountJobs: 2 } },
    });
    alice.post([24, 0, 129], [65]);
    await alice.next();
    expect((await alice.nextAnswer()).byte(5)).toBe(10);
    spooler.cancel(system.operator, 2);
    spooler.cancel(asAlice, 3);
    await printJob(alice, "four");
    expect(await printedTexts(system)).toEqual(["one", "two", "four"]);
  });

  test("finished jobs go when they are old, or the whole spool is full", async () => {
    let time = 0;
    const limits = { totalSize: 8 };
    const { system, alice, bob } = await withUsers({ now: () => time, spool: { limits } });
    await printJob(alice, "12345678");
    await untilStates(system, "done");
    await printJob(bob, "new");
    expect(await printedTexts(system)).toEqual(["new"]);
    time = 31 * 86_400_000;
    await printJob(bob, "newer");
    await untilStates(system, "done");
    expect(await printedTexts(system)).toEqual(["newer"]);
    expect(system.store.database.prepare("SELECT job FROM print_chunks").all()).toEqual([
      { job: 3 },
    ]);
  });
});

test("only an operator may have a job printed that an operator has held", async () => {
  const { system, spooler, alice, asAlice } = await withQueue();
  await sendBlock(alice, 129, "still open");
  for (const id of [1, 4]) {
    spooler.hold(system.operator, id);
    spooler.hold(asAlice, id);
    expect(() => spooler.release(asAlice, id)).toThrow("only an operator");
  }
  expect(() => spooler.reprint(asAlice, 1)).toThrow("only an operator");
  spooler.hold(system.operator, 3);
  spooler.cancel(asAlice, 3);
  expect(() => spooler.reprint(asAlice, 3)).toThrow("only an operator");

  spooler.release(system.operator, 1);
  spooler.hold(asAlice, 1);
  expect(spooler.release(asAlice, 1).state).toBe("queued");
});

test("a job that its terminal leaves in mid-line is marked as cut short, and so is its reprint", async () => {
  const { system, spooler, alice, bob, asAlice } = await withUsers();
  await sendBlock(alice, 129, "Dear Bob, I wan");
  await sendBlock(bob, 129, "A whole line\r\n");
  await Promise.all([alice.leave(), bob.leave()]);
  await untilStates(system, "done", "done");
  spooler.reprint(asAlice, 1);
  expect(jobsOf(system).map(({ stopped }) => stopped)).toEqual([true, false, true]);
});
