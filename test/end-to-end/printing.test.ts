// Printing and messages, from programs on real boards.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { openBazic } from "../slave-client/servants/bazic/bazic-terminal.ts";
import {
  diskOf,
  software,
  startCpm,
  startSharedSystem,
} from "../slave-client/servants/cpm/cpm-terminal.ts";
import { mdzos } from "../support/command-line.ts";
import {
  documentOf,
  hasPoppler,
  jobsOf,
  pdfMarkup,
  pdfPages,
  printedTexts,
  printJob,
  untilStates,
} from "../support/printing.ts";
import { attachRaw } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";
import { openTerminal, startSystem, TestTerminal, z80 } from "../support/test-system.ts";

/** Prints the slave's own letter, asking first whether the printer is ready, as WordStar does. */
const printing = (count: number, ending = "jp 0") => `
        ld hl,${count}
again:  push hl
        call 0E22Dh
        ld a,(0F039h)
        add a,40h
        ld e,a
        ld c,5
        call 5
        pop hl
        dec hl
        ld a,h
        or l
        jr nz,again
        ${ending}`;

test("16 boards print at once, and 16 whole jobs result", async () => {
  const system = startSharedSystem();
  const bothHalves = `call half\n ld c,1\n call 5\n call half\n jp 0\nhalf:${printing(1500, "ret")}`;
  diskOf(system).put({ "P.COM": ` ${bothHalves}` });
  const names = Array.from({ length: 16 }, (_, index) => `user${index}`);
  const terminals = await Promise.all(names.map((name) => openTerminal(system, name)));
  await Promise.all(terminals.map((terminal) => terminal.type("P")));
  await untilStates(system, ...Array(16).fill("open"));
  await Promise.all(terminals.map((terminal) => terminal.press(" ")));
  await untilStates(system, ...Array(16).fill("done"));
  expect(await printedTexts(system)).toEqual(
    jobsOf(system).map(({ slave }) => String.fromCharCode(0x40 + slave).repeat(3000)),
  );
  expect(new Set(jobsOf(system).map(({ owner }) => owner)).size).toBe(16);
});

test("20 KB take a few round trips, not one a character", async () => {
  const system = startSharedSystem();
  diskOf(system).put({ "P.COM": ` ld c,1\n call 5\n${printing(20480, "ld c,1\n jp 5")}` });
  const held: (() => void)[] = [];
  let isHolding = false;
  const terminal = new TestTerminal((listener, key) =>
    connectInProcess(system, system.operator)(
      {
        ...listener,
        received: (message) =>
          isHolding ? held.push(() => listener.received(message)) : listener.received(message),
      },
      key,
    ),
  );
  await terminal.untilWaiting();
  await terminal.type("P");

  // The answers are let through only when the board has stopped for want of them.
  isHolding = true;
  let roundTrips = 0;
  terminal.slave.type(bytesOf(" "));
  const { scheduler } = terminal.slave.machine;
  while (jobsOf(system)[0]?.bytes !== 20480) {
    const before = scheduler.tStates;
    await new Promise((resolve) => setTimeout(resolve, 5));
    if (scheduler.tStates === before && held.length > 0) {
      roundTrips++;
      held.splice(0).forEach((deliver) => deliver());
    }
  }
  expect(roundTrips).toBeLessThanOrEqual(5);
});

test("a runaway program is told once, runs on, and can print again", async () => {
  const files = { "P.COM": printing(30000), "Q.COM": printing(3) };
  const { system, terminal, type } = await startCpm(files, undefined, {
    spool: { limits: { jobSize: 2048 } },
  });
  expect((await type("P")).match(/I\/O ERROR 10: PRINT JOB STOPPED/g)).toHaveLength(1);
  await terminal.untilShown("[spooler] Print job 1 is too long");
  await type("Q");
  await untilStates(system, "held", "done");
});

test("the reset switch leaves nothing in a buffer", async () => {
  const stuck = "ld e,21h\n ld c,2\n call 5\nstuck: jr stuck";
  const { system, terminal } = await startCpm({ "P.COM": printing(700, stuck) });
  terminal.slave.paste(bytesOf("P\r"));
  await terminal.untilShown("!");
  await terminal.reset();
  await untilStates(system, "done");
  expect(await printedTexts(system)).toEqual(["A".repeat(700)]);
});

test.each(["", "BOOTCPM,5"])("WHO, SEND and SPOOL, with the turnkey %j", async (turnkey) => {
  const system = startSystem({ turnkey });
  const [alice, bob] = [await openTerminal(system, "alice"), await openTerminal(system, "bob")];
  const operator = await openTerminal(system);
  expect(await alice.type("SEND BOB HELLO THERE")).toContain("Sent to bob at slave 2.");
  await bob.untilShown("\r\n[alice, slave 1] HELLO THERE\r\n");
  await alice.type("SEND 2");
  await alice.type("Tea: at 4?");
  await bob.untilShown("[alice, slave 1] Tea: at 4?");
  await bob.type("SEND OFF");
  expect(await alice.type("WHO")).toMatch(
    /1 {2}alice +user +on {2}\(you\)\r\n +2 {2}bob +user +off/,
  );
  expect(await alice.type("SEND 2 HI")).toContain("bob at slave 2 refuses messages");
  expect(await alice.type("SEND 9 HI")).toContain("9 is not here");
  await operator.type("SEND ALL CLOSING");
  await bob.untilShown("[BROADCAST from operator] CLOSING");
  await bob.type("SEND CONSOLE NO PAPER");
  expect(system.consoleLog.history().at(-1)).toMatchObject({ account: "bob", text: "NO PAPER" });

  expect(await alice.type("SPOOL PAUSE 129")).toContain("Only an operator");
  await operator.type("SPOOL PAUSE 129");
  const printer = await attachRaw(system, "alice");
  for (let job = 1; job <= 13; job++) {
    await printJob(printer, `Letter ${job}`);
  }
  for (const line of ["HOLD 1", "COPIES 1 3", "BANNER 1 ON", "CANCEL 2", "MOVE 5 1"]) {
    expect(await alice.type(`SPOOL ${line}`)).toMatch(/[Jj]ob \d/);
  }
  expect(await alice.type("SPOOL REPRINT 2")).toContain("job 14");
  expect(await alice.type("SPOOL")).toMatch(
    /PAUSED, 13 waiting[^]*Letter 5\r\n +1 +129 +4 alice +held +8 +3 Letter 1\r\n[^]*lists 2 more/,
  );
  expect(await alice.type("SPOOL ALL")).toMatch(/cancelled +8 +1 Letter 2/);
  expect(await alice.type("SPOOL COPIES 1")).toContain("SPOOL COPIES job number");
  expect(await bob.type("SPOOL")).toContain("There are no jobs.");
  expect(await bob.type("SPOOL CANCEL 1")).toContain("There is no job 1.");
});

test("a message waits for the end of an escape sequence", async () => {
  const { terminal } = await startCpm();
  const { screen } = terminal.slave.machine;
  terminal.output = "";
  screen.print("\x1b=");
  screen.interject("[news]");
  screen.settle(false);
  screen.print("!!\x1bT");
  screen.flush();
  expect(terminal.output).toBe("\x1b=!![news]\x1bT");
});

describe.skipIf(!hasPoppler)("as a PDF", () => {
  const linesIn = (pdf) => pdfPages(pdf).map((page) => page.trim().split(/\s*\n\s*/));

  test("a WordStar document", async ({ skip }) => {
    const names = ["WS.COM", "WSMSGS.OVR", "WSOVLY1.OVR"];
    const programs = names.map((name) => [name, software("skx/cpm-dist", `E/${name}`)]);
    skip(programs.some(([, data]) => data === undefined));
    const document = "The \x02bold\x02 and the \x13underlined\x13.\r\n.pa\r\nOverleaf\r\n\x1a";
    const { system, type } = await startCpm({ ...Object.fromEntries(programs), DOC: document });
    await type("WS");
    await type("PDOC\x1b");
    await type("X");
    await untilStates(system, "done");
    const pdf = await documentOf(system, 1, "pdf");
    expect(linesIn(pdf)).toEqual([
      ["The bold and the underlined.", "1"],
      ["Overleaf", "2"],
    ]);
    expect(pdfMarkup(pdf)).toMatch(/<b>bold ?<\/b>/);
  });

  test("an MBASIC listing", async ({ skip }) => {
    const mbasic = software("davidly/cpm_compilers", "Microsoft BASIC-80 v521/MBASIC.COM");
    skip(mbasic === undefined);
    const lines = Array.from({ length: 70 }, (_, index) => `${index + 1} PRINT "LINE";${index}`);
    const { system, type } = await startCpm({
      "MBASIC.COM": mbasic!,
      "A.BAS": `${lines.join("\n")}\n`,
    });
    await type('MBASIC\rLOAD "A"\rLLIST\rSYSTEM');
    expect(linesIn(await documentOf(system, 1, "pdf"))).toEqual([
      lines.slice(0, 66),
      lines.slice(66),
    ]);
  });

  test("a baZic report", async () => {
    const terminal = await openBazic();
    await terminal.run(`10 PRINT#6,CHR$(27),"EDUES",CHR$(27),"F"
20 FOR I=1 TO 2\\PRINT#6,"MEMBER",I,TAB(20),%8F2,I*12.5\\NEXT`);
    await untilStates(terminal.system, "done");
    const pdf = await documentOf(terminal.system, 1, "pdf");
    expect(pdfPages(pdf)).toEqual([
      expect.stringMatching(/^DUES\nMEMBER 1 +12.50\nMEMBER 2 +25.00/),
    ]);
    expect(pdfMarkup(pdf)).toContain("<b>DUES</b>");
  });
});

describe("the command line", () => {
  test("mdzos run keeps what is printed beside the files", async () => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, "P.COM"), z80(printing(600, "ld c,1\n jp 5")));
    const { code, stderr } = await mdzos(["run", "P"], { cwd });
    expect([code, stderr]).toEqual([0, expect.stringMatching(/600 bytes\) is in printout.prn/)]);
    expect(readFileSync(join(cwd, "printout.prn"), "latin1")).toBe("A".repeat(600));
  });

  test("mdzos spool lists, fetches and changes jobs", async () => {
    const master = await startTestMaster();
    const cwd = temporaryFolder();
    const env = { MDZOS_URL: master.url, MDZOS_TOKEN: master.token };
    const spool = (line: string) => mdzos(["spool", ...line.split(" ")], { cwd, env });
    await printJob(await attachRaw(master.system, "alice"), "a\tb\r\n");
    const [, , missing] = await Promise.all(
      ["get 1 --out a.txt", "reprint 1 --copies 2", "hold 9"].map(spool),
    );
    expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe("a       b\n");
    expect(missing).toMatchObject({ code: 1, stderr: "mdzos: There is no job 9.\n" });
    expect(JSON.parse((await spool("list --json")).stdout)).toMatchObject([
      { id: 2, copies: 2, banner: false },
      { id: 1, printer: 129, slave: 1, state: "done", bytes: 5 },
    ]);
  });
});

describe("a Control-C within an escape sequence is data", () => {
  const codes = [0x1b, 0x4b, 4, 0, 0xff, 3, 0x0c, 0xff, 0x41, 0x1b, 0x33, 3, 0x42];
  const expected = [String.fromCharCode(...codes), "C"];
  const sent = [...codes, 3, 0x43];

  test("under CP/M", async () => {
    const system = startSharedSystem();
    const calls = sent.map((byte) => ` ld e,${byte}\n ld c,5\n call 5\n`);
    diskOf(system).put({ "P.COM": `${calls.join("")} jp 0` });
    await (await openTerminal(system, "alice")).type("P");
    await untilStates(system, "done", "done");
    expect(await printedTexts(system)).toEqual(expected);
  });

  test("in baZic", async () => {
    const system = startSystem();
    const terminal = await openTerminal(system, "alice");
    await terminal.type("BAZIC10,5");
    await terminal.type(`10 DATA ${sent.join()}`);
    await terminal.type(`20 FOR I=1 TO ${sent.length}\\READ B\\PRINT#6,CHR$(B),\\NEXT I`);
    await terminal.type("RUN");
    await untilStates(system, "done", "done");
    expect(await printedTexts(system)).toEqual(expected);
  });
});
