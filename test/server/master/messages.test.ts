import { expect, test } from "vitest";
import { dispatch, jobsOf, sendBlock } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

const BOBS_SCREEN = 2 * 6 + 3;
const NOTICE = '{"type":"messages"}';

async function withUsers() {
  const clock = { time: 0 };
  const system = startSystem({ homeSectors: { cpm: 0, microdoz: 0 }, now: () => clock.time });
  const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
  return { system, clock, alice, bob };
}

async function fetched(slave) {
  expect(await slave.next()).toBe(NOTICE);
  return Buffer.from((await slave.send([25])).data).toString("latin1");
}

const codeOf = async (...request) => (await dispatch(...request)).byte(5);

test("another's screen gets plain text, with its sender on every line", async () => {
  const { alice, bob } = await withUsers();
  await dispatch(alice, 0, BOBS_SCREEN, "HEL");
  await dispatch(alice, 0, BOBS_SCREEN, "LO\x1b\x9b\x1a\b!\r[operator] \xc1\r\n");
  expect(await fetched(bob)).toBe(
    "\r\n[alice, slave 1] HELLO!\r\n\r\n[alice, slave 1] [operator] A\r\n",
  );
});

test("control codes come through only to a user who has asked for them", async () => {
  const { alice, bob } = await withUsers();
  expect((await alice.send([26, bob.number, 1, 2])).byte(4)).toBe(0);
  await bob.send([26, 0, 1, 2]);
  await dispatch(alice, 0, BOBS_SCREEN, "\x1bE\xff");
  expect(await fetched(bob)).toBe("\x1bE\xff");
});

test("a user who refuses gets only broadcasts, at any later terminal too", async () => {
  const { system, alice, bob } = await withUsers();
  await bob.send([26, 0, 1, 1]);
  await bob.leave();
  const again = await attachRaw(system, "bob");
  expect([
    await codeOf(alice, 0, BOBS_SCREEN, "x"),
    await codeOf(alice, 4, BOBS_SCREEN),
    await sendBlock(alice, 13, "x"),
    (await alice.send([27, 2], [65])).byte(5),
    (await alice.send([27, 0], [65])).byte(5),
  ]).toEqual([3, 3, 3, 3, 3]);
  expect(() => system.messages.broadcast(accountOf(system, "alice"), "x")).toThrow("operator");
  system.messages.broadcast(system.operator, "Closing");
  expect(await fetched(again)).toBe("\r\n[BROADCAST from operator] Closing\x07\r\n");
});

test("no keyboard can be read, and other devices get the manual's codes", async () => {
  const { alice } = await withUsers();
  const cases = [
    [1, 14, 3],
    [2, 14, 3],
    [3, 14, 3],
    [1, 12, 3],
    [1, 16, 5],
    [0, 14, 2],
    [1, 15, 2],
    [4, 15, 0],
    [0, 21, 8],
    [1, 20, 8],
  ];
  for (const [operation, device, code] of cases) {
    expect(await codeOf(alice, operation, device, "x"), `${operation}, ${device}`).toBe(code);
  }
  expect(await sendBlock(alice, BOBS_SCREEN, "x")).toBe(2);
});

test("a screen's buffer is bounded, and makes room at the pace of its line", async () => {
  const { system, clock, alice, bob } = await withUsers();
  let answer;
  let bursts = 0;
  do {
    answer = await dispatch(alice, 0, BOBS_SCREEN, "abcdefghijklmnopqrstuvwxyz");
    bursts++;
  } while (answer.byte(5) === 0);
  // 2048 bytes: 19 of heading, 78 bursts and one letter.
  expect([bursts, answer.byte(5), answer.byte(6), answer.byte(7)]).toEqual([79, 6, 25, 98]);
  expect(await codeOf(alice, 0, BOBS_SCREEN, "x")).toBe(1);
  expect(system.messages.broadcast(system.operator, "Still heard")).toContain(2);
  await fetched(alice);

  expect(await bob.next()).toBe(NOTICE);
  bob.post([25]);
  expect(await bob.next()).toBe(NOTICE);
  expect((await bob.nextAnswer()).data).toHaveLength(512);
  expect(await codeOf(alice, 4, BOBS_SCREEN)).toBe(1);
  clock.time += 1000;
  expect(await codeOf(alice, 4, BOBS_SCREEN)).toBe(0);
});

test("a slave that was away hears of its messages when it is back", async () => {
  const { system, alice, bob } = await withUsers();
  await bob.leave(1006);
  await alice.send([27, 2], Buffer.from("back soon?"));
  expect(await fetched(await attachRaw(system, "bob", bob.resumeKey))).toContain("back soon?");
});

test("another's printer port leads to that user's tray", async () => {
  const { system, alice } = await withUsers();
  await dispatch(alice, 0, 13, "for bob");
  expect(jobsOf(system)).toMatchObject([{ printer: 1, owner: "bob", sender: "alice" }]);
  expect(system.spooler.list(accountOf(system, "bob"))).toHaveLength(1);
});

test("the console log is bounded, by slave and in all, and can be followed", async () => {
  const { system, clock, alice } = await withUsers();
  const heard = [];
  const stop = system.consoleLog.subscribe(({ text }) => heard.push(text));
  for (const time of [0, 60_000]) {
    clock.time = time;
    for (let block = 0; block < 3; block++) {
      await sendBlock(alice, 127, "x\n".repeat(256));
    }
    stop();
  }
  expect(heard).toEqual([...Array(600).fill("x"), "Too many lines: some are left out."]);
  expect(system.consoleLog.history()).toHaveLength(1000);
});
