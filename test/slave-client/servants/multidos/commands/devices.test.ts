import { describe, expect, test } from "vitest";
import { MODEL_NAMES } from "#slave-client/servants/trs80/models";
import { callZ80 } from "#test/support/multidos";
import { openDesk, programOf } from "./desk.ts";

describe("FORMS", () => {
  test("makes margins, wraps lines and skips the page's end", async () => {
    const { run, put, printed, memory } = await openDesk();
    put("T", "ABCDEFG\rH\r");
    expect(await run("FORMS (I,M=2,W=4,T=2,P=3)")).toBe("");
    await run("PRINT T");
    expect([...memory.read(0x4028, 5)]).toEqual([2, 1, 4, 0, 1]);
    expect(await printed()).toBe("  ABCD\r\n  EFG\r\n\r\n  H\r\n");
    await run("FORMS (OFF)");
    expect([...memory.read(0x4028, 5)]).toEqual([60, 0, 255, 0, 0]);
  });

  test("passes an escape and its follower uncounted, and knows tabs, nulls and form feeds", async () => {
    const { run, put, printed, memory, at } = await openDesk();
    put("T", "\x1b\x0cAB\x0bC\x0c");
    await run("FORMS (I,W=3,T=3,P=3,N=1),PRINT T (C)");
    memory.writeByte(at.KBDCB + 3, 0);
    put("SOFT", "\x0c");
    await run("FORMS (N=0),PRINT SOFT (C)");
    expect(await printed()).toBe("\x1b\x0cAB\n\0C\x0c\r\n\0" + "\r\n\r\n" + "\r\n");
  });

  test("C sends the formatted text to the serial port, and L adds line feeds there", async () => {
    const { run, text } = await openDesk();
    await run("FORMS (I,C,M=1),ROUTE SO to OUT", 'PRINT"A', "FORMS (I,L)", 'PRINT"B');
    expect(text("OUT")).toBe(" A\r B\r\n");
  });

  test("C makes no loop with a serial port that is routed back to the printer", async () => {
    const { run, printed } = await openDesk();
    await run("ROUTE DO PR,ROUTE SO DO,FORMS (I,C)", 'PRINT"Once', "ROUTE");
    expect((await printed()).match(/^Once/gm)).toHaveLength(1);
  });

  test.each(MODEL_NAMES)("a routine at DOTIT heads each page on model %s", async (model) => {
    const { run, put, printed, at } = await openDesk(model);
    put(
      "TITLE.CMD",
      programOf(
        `ld hl,title-1 / ld (${at.TOPMM}),hl / inc hl / ld (${at.DOTIT + 1}),hl
         ld a,0C3h / ld (${at.DOTIT}),a / jp ${at.TODOS}
title:   exx / ld hl,text / call ${at.PRT} / exx / or 1 / ret
text:    db "MY WORK",13`,
        0xe000,
      ),
    );
    put("T", "1\r2\r3\r");
    await run("TITLE,CLEAR,FORMS (I,T=3,P=4),PRINT T", "RESET", "FORMS (I)", 'PRINT"4');
    expect(await printed()).toBe("MY WORK\r\n1\r\n2\r\n\r\nMY WORK\r\n3\r\n4\r\n");
  });
});

describe("ROUTE and LINK", () => {
  test("a route takes the other device's driver, and DEVICE shows it", async () => {
    const { run, memory, at, printed } = await openDesk("4");
    await run("ROUTE PR to DO,ROUTE SO LOG:1");
    expect(await run('PRINT"Here')).toBe("Here");
    expect(await run("DEVICE")).toMatch(
      /^KI = I at X'\w{4}'\nDO = O at X'(\w{4})'\nPR = O at X'\1', routed to DO\nSI = I.*\nSO = O.*, routed to :1$/,
    );
    expect([memory.readByte(at.ROUTE), memory.readByte(at.SPOOL)]).toEqual([0x22, 0x10]);
    await run("ROUTE", 'PRINT"There');
    expect([memory.readByte(at.ROUTE), memory.readByte(at.SPOOL)]).toEqual([0, 0]);
    expect(await printed()).toBe("There\r\n");
  });

  test("a link copies one device's bytes to another", async () => {
    const { run, memory, at, printed, text } = await openDesk();
    await run("LINK DO to PR");
    expect([await run('PRINT"Both'), memory.readByte(at.LINK)]).toEqual(["Both", 0x04]);
    await run("LINK", "ROUTE PR to LOG", "LINK PR to DO", "TOPMEM", "LINK", "ROUTE");
    expect(text("LOG")).toContain("FFFFH, 65535\r");
    expect(await printed()).toBe("Both\r\n");
  });

  test("loops and nonsense are refused, and a poked loop does no harm", async () => {
    const { run, memory, at, terminal } = await openDesk();
    await run("LINK DO PR,LINK PR SO");
    for (const [line, error] of [
      ["LINK PR DO", "loop"],
      ["LINK SO DO", "loop"],
      ["LINK PR PR", "loop"],
      ["ROUTE PR DO", "linked already"],
      ["ROUTE PR KI", "cannot be routed"],
      ["ROUTE KI SI", "no key would ever come"],
      ["LINK KI DO", "for output devices"],
      ["LINK XX DO", "the devices are KI, DO, PR, SI, SO"],
    ]) {
      expect(await run(line), line).toContain(error);
    }
    memory.writeByte(at.LINK, 0x3f);
    expect(await callZ80(terminal, `ld a,'!' / jp ${at.PUTPR}`)).toBe("!");
    memory.writeByte(at.SPOOL, 0x0f);
    for (const line of ["LINK", "ROUTE", "LINK DO PR", "ROUTE PR SO"]) {
      expect(await run(line), line).toContain("inhibited");
    }
  });
});

test.each([
  ["3", "E7FFH"],
  ["esoteric", "F3FFH"],
])("RESET on model %s leaves a MEMDISK whole", async (model, top) => {
  const { run } = await openDesk(model);
  await run(model === "3" ? "MEMDISK 3" : "MEMDISK 2", "DUMP KEPT:2 (START=0,END=9)", "RESET");
  expect(await run("CLEAR,TOPMEM,DIR 2")).toMatch(new RegExp(`^${top}[^]*KEPT/CMD`));
});

test("the small commands set what they name", async () => {
  const { run, memory, at, printed, terminal } = await openDesk("4");
  expect(await run("TIME 22:21:00,TIME,TOPMEM 61439,TOPMEM")).toMatch(/^22:21:\d\d\nEFFFH, 61439$/);
  memory.write(0xefff, [1, 1]);
  await run("CLEAR,V80,BLINK (OFF),VERIFY (Y),SLOW,FAST");
  expect([...memory.read(0xefff, 2), memory.readByte(at.WIDTH)]).toEqual([0, 1, 80]);
  expect(memory.readByte(at.KBDCB + 5) & 0x20).toBe(0);
  expect(await run("SETCOM (BAUD=1200,ODD,PE,WORD=7,DTR),SETCOM")).toMatch(
    /\nBAUD=1200, ODD, WORD=7, STOP=1, PE, TE, DTR$/,
  );
  expect(await run("DDAM 1 (U),SKIP 0")).toMatch(/^(\w+ only tends physical drives\.\n?){2}$/);
  expect(await run("LIB")).toMatch(/^APPEND +ASSIGN +ATTRIB/);
  expect(await run("WHO")).toContain("alice");
  await run("V64,TOPMEM,SCREEN");
  expect(await printed()).toMatch(/^EFFFH, 61439 {52}\r\n( {64}\r\n){15}$/);
  expect(await run("ASSIGN 3=TRS80,DIR 3")).toMatch(/:3 TRS80[^]*\n3 TRS80/);
  await run("CONFIG :1 (P=0),CONFIG 0(P=3,WP)");
  expect(terminal.slave.status.drive).toMatchObject({ label: ":1" });
});

test("a refused ASSIGN ends its line, which would go on with the wrong disk", async () => {
  const { run, put, names } = await openDesk();
  put("KEEP", "text");
  for (const request of ["0=NOSUCH", "0=SYSTEM1", "4=TRS80", "9=TRS80"]) {
    expect(await run(`ASSIGN ${request},KILL KEEP:0`)).toMatch(/^[^\n]+\.$/);
    expect(names()).toEqual(["KEEP"]);
  }
});

test("ASSIGN's list of segments fits 64 columns", async () => {
  const { run, system } = await openDesk();
  for (const digit of "1234567") {
    system.createSegment({
      name: `VOLUME0${digit}`,
      kind: "multidos",
      sectors: 128,
      access: "open",
    });
  }
  const lines = (await run("ASSIGN")).split("\n");
  expect(lines.at(-1)).toContain("VOLUME07");
  expect(lines.filter((line) => line.length >= 64)).toEqual([]);
});
