import { expect, test } from "vitest";
import { bearer, call } from "../../support/http.ts";
import { sendBlock } from "../../support/printing.ts";
import {
  answerOf,
  attachRaw,
  diskCommand,
  sectorOf,
  segmentNamed,
  word,
} from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { openTerminal } from "../../support/test-system.ts";

async function start(settings = {}) {
  const master = await startTestMaster({ systemOptions: { turnkey: "" }, settings });
  const ask = (method: string, path: string) =>
    call(master, `api/${path}`, { method, headers: bearer(master.token) });
  const overview = async () => (await ask("GET", "overview")).json();
  return { master, system: master.system, ask, overview };
}

test("each slot shows its account, its servant as that changes, its drives and its traffic", async () => {
  const { system, overview } = await start();
  system.accounts.add("kept", "user", 16);
  const terminal = await openTerminal(system, "ada");
  expect((await overview()).slots[0].slave).toMatchObject({ account: "ada", servant: "MicroDoZ" });

  await terminal.type("BOOTCPM");
  const { slots, traffic } = await overview();
  expect(slots[0].slave).toMatchObject({
    servant: "CP/M",
    away: false,
    drives: [
      { logical: 1, segment: "ADA-C", readOnly: false },
      { logical: 2, segment: "CPM", readOnly: false },
      { logical: 5, segment: "SYSTEM", readOnly: true },
    ],
  });
  expect(traffic.reads).toBe(terminal.slave.status.sectorsRead);
  expect(slots[0].slave.traffic).toEqual(traffic);
  expect(slots.at(-1)).toEqual({ number: 16, pinnedTo: "kept", slave: null });
});

test("a servant's name keeps only what can be printed, and goes at a boot", async () => {
  const { system, overview } = await start();
  const slave = await attachRaw(system, "ada");
  await slave.send([40, ...Buffer.from("\x1b[2J<b>\r\n\xff", "latin1")]);
  expect((await overview()).slots[0].slave.servant).toBe("[2J<b>");
  await slave.send([0]);
  expect((await overview()).slots[0].slave.servant).toBeNull();
});

test("a slave is rebooted or disconnected only while the account that was meant is there", async () => {
  const { system, ask, overview } = await start();
  const terminal = await openTerminal(system, "ada");
  await terminal.type("BOOTCPM");
  expect((await ask("POST", "slaves/1/reboot?account=bob")).status).toBe(404);
  expect((await ask("DELETE", "slaves/2")).status).toBe(404);
  expect((await ask("POST", "slaves/1/reboot?account=ada")).status).toBe(204);
  await terminal.until(() => terminal.slave.status.servant === "MicroDoZ");

  expect((await ask("DELETE", "slaves/1")).status).toBe(204);
  await terminal.until(() => terminal.slave.status.link === "refused");
  expect(terminal.slave.status.reason).toBe("The operator has disconnected this terminal.");
  expect((await overview()).slots[0].slave).toBeNull();
  terminal.slave.reset();
  await terminal.until(() => terminal.slave.status.servant === "MicroDoZ");
});

test("every kind of lock is listed with its holder, and once broken another slave can have it", async () => {
  const { system, ask, overview } = await start({ printers: { 129: { mode: "direct" } } });
  const [ada, bob] = [await attachRaw(system, "ada"), await attachRaw(system, "bob")];
  const cpm = segmentNamed(system, "CPM");
  const books = system.createSegment({
    name: "BOOKS",
    kind: "microdoz",
    sectors: 64,
    access: "open",
  });
  system.files(system.operator, "BOOKS").put("ledger", sectorOf(1), { replace: false });
  const open = async (slave) =>
    (await slave.send([3, 0, books.drive, ...word(books.offset + books.directorySectors)])).word(7);
  const lockFile = async (slave) => (await slave.send([3, 1, ...word(await open(slave))])).byte(6);

  await ada.assign(cpm, { ...books, lock: 1 });
  await bob.assign(cpm);
  await lockFile(ada);
  await open(bob);
  await sendBlock(ada, 129, "x");
  await ada.send([9, 0]);
  await ada.send([9, 1, 0, ada.number]);
  await ada.send([8, 0, 1]);

  const { locks } = await overview();
  expect(locks.map(({ kind, subject, others }) => [kind, subject, others])).toEqual([
    ["file", "LEDGER on BOOKS", [2]],
    ["writer", "CPM", [2]],
    ["segment", "BOOKS", []],
    ["drive", "drive 1", []],
    ["device", "device 129 (Serial printer)", []],
    ["table", "the programs' lock buffer", []],
  ]);
  for (const { id, account } of locks) {
    expect([account, (await ask("DELETE", `locks/${id}`)).status]).toEqual(["ada", 204]);
  }
  expect((await overview()).locks).toEqual([]);
  expect(await ada.next()).toBe('{"type":"messages"}');
  ada.post(diskCommand(1, 1, 100), sectorOf(1));
  let answer = await ada.next();
  while (typeof answer === "string") {
    answer = await ada.next();
  }
  expect(answerOf(answer).diskError).toBe(6);

  expect(await bob.assign(cpm, books)).toBe(0);
  expect(await bob.write(1, 100, sectorOf(1))).toBe(0);
  expect(await lockFile(bob)).toBe(0);
  expect((await ask("DELETE", `locks/${locks[0].id}`)).status).toBe(404);
});

test("the event stream tells of slaves, the console log and stored changes as they come", async () => {
  const { system, ask } = await start();
  const reader = (await ask("GET", "events"))
    .body!.pipeThrough(new TextDecoderStream())
    .getReader();
  async function untilTick() {
    let text = "";
    while (!/event: tick\n.*\n\n$/.test(text)) {
      text += (await reader.read()).value;
    }
    const events = [...text.matchAll(/event: (.*)\ndata: (.*)/g)];
    return Object.fromEntries(events.map(([, name, data]) => [name, JSON.parse(data)]));
  }

  const first = await untilTick();
  expect(first.overview.slots[0].slave).toBeNull();
  system.messages.broadcast(system.operator, "Tea");
  void attachRaw(system, "ada");
  const later = {};
  while (!later.log || !later.overview) {
    Object.assign(later, await untilTick());
  }
  expect(later.overview.slots[0].slave.account).toBe("ada");
  expect(later.log).toMatchObject([{ source: "broadcast", text: "Tea" }]);
  expect(later.tick.revision).not.toBe(first.tick.revision);
  await reader.cancel();
});
