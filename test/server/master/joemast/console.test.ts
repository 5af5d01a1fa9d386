// The master's CRT and keyboard, and the settings that its editors store.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { masterSettings } from "#disk-store/formats/master-settings-file";
import { bytesOf, textOf } from "#protocol";
import { readPortSettings } from "#server/master/menus/port-settings";
import { runMastersTurnkey } from "#server/system/master-turnkey";
import { afterCrash, systemOnFile } from "#test/support/crashes";
import { bearer, call } from "#test/support/http";
import { openMenu, startMenuSystem } from "#test/support/menu-terminal";
import { atPrompt, contentsOf, putFile } from "#test/support/microdoz";
import { dispatch, printedTexts, sendBlock } from "#test/support/printing";
import { attachRaw } from "#test/support/raw-slave";
import { startTestMaster } from "#test/support/running-master";
import { openTerminal, startSystem } from "#test/support/test-system";

const onCrt = (system) => textOf(system.master.state.crt.read(0).bytes);
const waitFor = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

function storeSettings(system, settings) {
  const file = masterSettings.create({ loadsHardDisk: true, turnkey: "JOEMAST,5\r", ...settings });
  system.files(system.operator, "SYSTEM").put("TKEYF", file, { replace: true, binary: true });
}

test("each boot is announced, unless the quiet flag is set", async () => {
  const system = startSystem();
  const slaves = [];
  while (slaves.length < 12) {
    slaves.push(await attachRaw(system, "alice"));
  }
  await slaves[2].send([0]);
  await slaves[11].send([0]);
  storeSettings(system, { isQuiet: true });
  await slaves[0].send([0]);

  expect(onCrt(system)).toBe("SLAVE 3 BOOTED\r\nSLAVE 12 BOOTED\r\n");
  expect(system.consoleLog.history()).toMatchObject([
    { source: "master", slave: 3, account: "alice", text: "SLAVE 3 BOOTED" },
    { text: "SLAVE 12 BOOTED" },
  ]);
});

test("INPUT#5 reads what is typed at the master", async () => {
  const system = startSystem({ turnkey: "BAZIC10,5" });
  const terminal = await openTerminal(system, "alice");
  await terminal.type('10 INPUT#5,"HOW MANY? ",N\\PRINT "TWICE IS",2*N');
  terminal.slave.paste(bytesOf("RUN\r"));
  await waitFor(() => expect(onCrt(system)).toContain("HOW MANY? "));
  system.master.state.keyboard.type(bytesOf("21\r"));
  await terminal.untilShown("TWICE IS 42");
  await waitFor(() => expect(onCrt(system)).toContain("HOW MANY? 21"));
});

test("a key is read once, and waits through a crash", async () => {
  const before = systemOnFile();
  const alice = await attachRaw(before, "alice");
  before.master.state.keyboard.type(bytesOf("AB"));
  expect((await dispatch(alice, 3, 126)).command.slice(4, 7)).toEqual([0, 0, 0]);
  expect((await dispatch(alice, 1, 126)).command.slice(4, 7)).toEqual([0, 1, 65]);

  const bob = await attachRaw(afterCrash(before), "bob");
  expect((await dispatch(bob, 2, 126)).command.slice(4, 7)).toEqual([0, 1, 66]);
  expect((await dispatch(bob, 1, 126)).byte(5)).toBe(1);
});

describe("over HTTP", () => {
  async function follow(master, query = "") {
    const leaving = new AbortController();
    onTestFinished(() => leaving.abort());
    const options = { headers: bearer(master.token), signal: leaving.signal };
    const response = await call(master, `api/master/events${query}`, options);
    const seen = { text: "", hasEnded: false };
    const sink = new WritableStream({ write: (bytes) => void (seen.text += textOf(bytes)) });
    const end = () => (seen.hasEnded = true);
    response.body.pipeTo(sink).then(end, end);
    return seen;
  }

  test("only an operator sits at the CRT", async () => {
    const master = await startTestMaster();
    const headers = bearer(master.invite("alice").token);
    const responses = await Promise.all([
      call(master, "api/master", { headers }),
      call(master, "api/master/events", { headers }),
      call(master, "api/master/keys", { headers, method: "POST", json: { text: "X" } }),
    ]);
    expect(responses.map(({ status }) => status)).toEqual([403, 403, 403]);
  });

  test("the panel names each command's routine, and a full keyboard says so", async () => {
    const master = await startTestMaster();
    const headers = bearer(master.token);
    const alice = await attachRaw(master.system, "alice");
    await alice.send([4]);
    await alice.read(5, 0);
    const type = (text) =>
      call(master, "api/master/keys", { headers, method: "POST", json: { text } });
    expect([(await type("x".repeat(1000))).status, (await type("y".repeat(25))).ok]).toEqual([
      204,
      false,
    ]);

    const panel = await (await call(master, "api/master", { headers })).json();
    expect(panel).toMatchObject({
      place: expect.stringMatching(/^next_task\+\d+$/),
      registers: { sp: 0x5000 },
      queue: { waiting: [], served: [1, 1] },
      runs: [
        { slave: 1, command: 1, routine: "read_sector" },
        { slave: 1, command: 4, routine: "return_user" },
      ],
      crt: { baud: 9600, keysWaiting: 1000 },
    });
  });

  test("a slave's codes reach an operator's terminal only as the CRT's own", async () => {
    const master = await startTestMaster();
    const [ansi, plain] = [await follow(master), await follow(master, "?plain=true")];
    await sendBlock(await attachRaw(master.system, "alice"), 127, "\x1b]52;c;QQ==\x07\x1aDONE\r\n");
    await waitFor(() => expect([ansi.text, plain.text].join()).toMatch(/DONE[^]*DONE/));
    expect(ansi.text).toContain("\\u001b[");
    expect(ansi.text).not.toContain("\\u001b]");
    expect(plain.text).not.toContain("\\u001b");
  });
});

test("IOEDIT's CRT, baud rate and printer's data bits take effect", async () => {
  const system = startMenuSystem();
  const line = { baud: 9600, dataBits: 8 };
  expect(readPortSettings(system.master.state)).toEqual({
    model: "auto",
    crt: line,
    printer: line,
  });
  const operator = await openMenu(system);
  await operator.choose("883");
  await operator.answer(1, 6, 9, "", 2, 4, 7, "", 4, 1, "");

  expect(readPortSettings(system.master.state)).toEqual({
    model: "z19",
    crt: { baud: 110, dataBits: 8 },
    printer: { baud: 9600, dataBits: 7 },
  });
  const alice = await attachRaw(system, "alice");
  await alice.send([24, 0, 129], [0xc1, 0x42]);
  await alice.send([24, 0, 131], [0xc1, 0x42]);
  await alice.send([15, 0xff]);
  expect(await printedTexts(system)).toEqual(["AB", "\xc1B"]);
});

describe("the master's turnkey", () => {
  test("JOEMAST alone takes no slave", () => {
    const system = startSystem();
    onTestFinished(runMastersTurnkey(system));
    expect(system.master.state.keyboard.divert).toBeUndefined();
  });

  test("runs at the master's CRT when the master starts, until JOEMAST", async () => {
    const first = await startTestMaster();
    storeSettings(first.system, { turnkey: "HDISK,5\\JOEMAST,5\r" });
    await first.close();
    const { system } = await startTestMaster({ dataFolder: first.dataFolder });

    await waitFor(() => expect(onCrt(system)).toMatch(/DRIVE 5 IS READY[^]*JOEMAST IS RUNNING/));
    await waitFor(() => expect(system.master.slots).toEqual([]));
  });

  test("without JOEMAST leaves MicroDoZ at the master's keyboard", async () => {
    const system = startSystem({ turnkey: "BAZIC10,5" });
    storeSettings(system, { turnkey: "\r" });
    onTestFinished(runMastersTurnkey(system));
    await waitFor(() => expect(onCrt(system)).toMatch(/1>$/));
    expect((await openTerminal(system, "alice")).output).toContain("READY");

    system.master.state.keyboard.type(bytesOf("JOEMAST,5\r"));
    await waitFor(() => expect(system.master.slots.map(({ number }) => number)).toEqual([2]));
  });
});

test.each([
  ["HDISK,5", /^HDISK,5\r\n(HARD DRIVE [5-8] IS READY: 26 MEGABYTES\r\n){4}/],
  ["MONITOR,5", /MONITOR[^]*MONITOR[^]*>$/],
  ["CPMBOOT,5", /A>$/],
])("%s runs", async (command, shown) => {
  const { terminal } = await atPrompt();
  expect(await terminal.type(command)).toMatch(shown);
});

test("a jump patched into SLVIOX's break vectors takes over BREAK", async () => {
  const { system, terminal } = await atPrompt();
  const overlay = Uint8Array.from(contentsOf(system, "SYSTEM", "SLVIOX"));
  expect([...overlay.subarray(0xcf, 0xdb)]).toEqual(Array(4).fill([0, 0, 0xc9]).flat());
  overlay.set([0xc3, 0x24, 0xf0], 0xd2);
  putFile(system, "ALICE-M", "MYIO", overlay, 0xe800);
  await terminal.type("OLAY2,5\\MYIO");
  terminal.slave.sendBreak();
  await waitFor(() => expect(onCrt(system)).toBe("SLAVE 1 BOOTED\r\n".repeat(2)));
});
