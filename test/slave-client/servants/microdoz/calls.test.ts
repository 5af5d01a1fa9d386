import { describe, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import {
  atPrompt,
  contentsOf,
  entriesOf,
  namesOn,
  putFile,
  reply,
  runZ80,
} from "../../../support/microdoz.ts";
import { printedTexts } from "../../../support/printing.ts";
import { openTerminal, z80, type TestTerminal } from "../../../support/test-system.ts";

const HOME = "ALICE-M";
const call = (number: number) => ` ld c,${number}\n call 5\n`;
const text = (characters: string) => `text: db ${[...bytesOf(characters)].join()}`;
const WAIT_FOR_KEY = `wait:${call(10)} jr nz,wait\n`;

function callOnText(terminal: TestTerminal, number: number, characters: string, setUp = "") {
  return runZ80(terminal, `${setUp}\n ld hl,text\n${call(number)}`, text(characters));
}

describe("I/O calls", () => {
  test.each([
    [0, 1],
    [7, 8],
  ])("%i and %i read a key without its top bit, and echo it", async (input, output) => {
    const { terminal } = await atPrompt();
    await runZ80(terminal, ` xor a\n${call(input)} ld b,a\n xor a\n${call(output)} ld (300h),a\n`);
    expect(await terminal.press("\xc1")).toMatch(/^A\r\n/);
    expect(terminal.memory.readByte(0x300)).toBe(0x41);
  });

  test.each([2, 9])("%i tells no key from a key from Control-C", async (number) => {
    const { terminal } = await atPrompt();
    expect(await runZ80(terminal, ` xor a\n${call(number)}`)).toMatchObject({
      carry: false,
      zero: false,
      a: 0,
    });
    for (const [key, flags] of [
      ["x", 0x01],
      ["\x03", 0x41],
    ] as const) {
      await runZ80(
        terminal,
        `${WAIT_FOR_KEY} xor a\n${call(number)} push af\n pop hl\n ld (300h),hl\n`,
      );
      await terminal.press(key);
      expect(terminal.memory.readByte(0x300) & 0x41).toBe(flags);
    }
  });

  test("3, 4, 10 and 11 set Z for ready, and answer FFH for a device that is not there", async () => {
    const { terminal } = await atPrompt();
    expect(await runZ80(terminal, ` xor a\n${call(3)}`)).toMatchObject({
      zero: false,
      carry: false,
    });
    expect(await runZ80(terminal, ` xor a\n${call(4)}`)).toMatchObject({
      zero: true,
      carry: false,
    });
    expect(await runZ80(terminal, call(11))).toMatchObject({ zero: true });
    const [outputTableForDevice1, absentPort] = [0xe986, 103];
    terminal.memory.writeByte(outputTableForDevice1, absentPort);
    expect(await runZ80(terminal, ` ld a,1\n${call(4)}`)).toMatchObject({
      a: 0xff,
      zero: false,
      carry: true,
    });
    expect(await runZ80(terminal, ` ld a,8\n${call(3)}`)).toMatchObject({ a: 0xff, carry: true });
  });

  test.each([
    [5, 6],
    [12, 13],
  ])("%i and %i clear the screen and place the cursor", async (clear, place) => {
    const { terminal } = await atPrompt();
    const { output } = await runZ80(
      terminal,
      ` xor a\n${call(clear)} ld hl,0C28h\n xor a\n${call(place)}`,
    );
    expect(output).toBe("\x1a\x1b=+G");
  });

  test("calls keep the registers, and use none of the program's stack", async () => {
    const { terminal } = await atPrompt();
    const code = ` ld sp,402h\n ld de,1234h\n ld hl,5678h\n ld b,41h\n${call(8)}${call(14)} ld (300h),sp\n`;
    expect(await runZ80(terminal, code)).toMatchObject({ bc: 0x410e, de: 0x1234, hl: 0x5678 });
    expect(terminal.memory.readWord(0x300)).toBe(0x402);
    expect(new Set(terminal.memory.read(0x3c0, 0x40))).toEqual(new Set([0]));
  });

  test("32 ends a printer's job", async () => {
    const { system, terminal } = await atPrompt("alice");
    const print = (code: number) => ` ld a,3\n ld b,${code}\n${call(1)}`;
    await runZ80(terminal, print(65) + call(32) + print(66) + print(3) + print(67));
    expect(await printedTexts(system, 5)).toEqual(["A", "B", "C"]);
  });
});

test("14-19 and 22 print", async () => {
  const { terminal } = await atPrompt();
  const number = (value: number, which: number) => ` ld hl,${value}\n${call(which)}`;
  const code = [
    ` ld hl,text\n${call(15)}`,
    call(14),
    number(0x2d, 16),
    number(0xe5, 17),
    number(2, 17),
    number(65535, 18),
    number(7, 18),
    number(42, 19),
    ` ld a,3\n${call(22)}`,
  ];
  expect((await runZ80(terminal, code.join(""), text("HELLO\0"))).output).toBe(
    "HELLO\r\n002D E5  2 65535     7  42    ",
  );
});

test("20 and 21 convert numbers", async () => {
  const { terminal } = await atPrompt();
  expect(await callOnText(terminal, 20, "     123\r")).toMatchObject({ hl: 123, carry: false });
  expect(await callOnText(terminal, 21, "e8F0,")).toMatchObject({ hl: 0xe8f0, carry: false });
  for (const [number, bad] of [
    [20, "65536\r"],
    [20, " \\1"],
    [21, "10000\r"],
    [21, "\r"],
  ] as const) {
    expect((await callOnText(terminal, number, bad)).carry).toBe(true);
  }
});

describe("23 and 30", () => {
  test("23 runs commands in silence, and answers with a code", async () => {
    const { system, terminal } = await atPrompt();
    expect(await callOnText(terminal, 23, "CR A 2\\ROA:CR B 2\\junk\xc9")).toMatchObject({
      carry: false,
    });
    expect(namesOn(system, HOME)).toEqual(["A", "B"]);
    for (const [line, a] of [
      ["DE A", 7],
      ["DE C", 8],
      ["CR X,5 2", 6],
      ["WHAT", 8],
    ] as const) {
      expect(await callOnText(terminal, 23, `${line}\r`)).toMatchObject({
        carry: true,
        a,
        output: "",
      });
    }
  });

  test("a program started by 23 finds the rest of the line with 30, and owns it (§3.3.10)", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, "SHARED", "BAZIC", z80(`${call(30)} ld (300h),hl\n ret`), 0x100);
    const { output } = await callOnText(terminal, 23, "GO BAZIC,2\\CHAIN CONTROL,2\r");
    const separator = terminal.memory.readWord(0x300);
    expect(separator).toBe(0x8a);
    expect(textOf(terminal.memory.read(separator, 17))).toBe("\\CHAIN CONTROL,2\r");
    expect(output).toBe("");
  });

  test("30 finds the CR when no command follows", async () => {
    const { terminal } = await atPrompt();
    expect((await runZ80(terminal, `${call(30)} ld a,(hl)\n`)).a).toBe(0x0d);
  });
});

describe("disk calls", () => {
  const dcom = (drive: number, operation: number, address: number, memory = 0x4000) =>
    ` ld a,${drive}\n${call(24)} ld hl,${address}\n ld de,${memory}\n ld b,${operation}\n ld a,2\n${call(25)}`;

  test("25 writes and reads sectors of the drive that 24 chose", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR F,2 4,100");
    terminal.memory.fill(0x4000, 1024, 9);
    expect(await runZ80(terminal, dcom(0x82, 0, 100) + dcom(0x82, 1, 100, 0x5000))).toMatchObject({
      carry: false,
      hl: 0x5400,
    });
    expect(terminal.memory.read(0x5000, 1024)).toEqual(contentsOf(system, "SHARED", "F"));
    expect(terminal.memory.readByte(0x53ff)).toBe(9);
  });

  test("25 answers with the manual's error codes", async () => {
    const { terminal } = await atPrompt();
    await terminal.type("CR F 4\\RO F\\ASSIGN 6=FLOPPY1");
    const cases = [
      [dcom(0x81, 2, 4), 3],
      [dcom(0x86, 1, 4), 4],
      [dcom(0x01, 1, 4), 5],
      [dcom(0x85, 0, 2000), 6],
      [dcom(0x81, 0, 5), 7],
      [dcom(0x81, 1, 1023), 8],
      [dcom(0x83, 1, 4), 8],
    ] as const;
    for (const [code, a] of cases) {
      expect(await runZ80(terminal, code)).toMatchObject({ carry: true, a });
    }
  });

  test("26 finds an entry, or tells where a new one can go, which 27 writes", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR FIRST,2 2\\CR BASIC,2 6");
    const found = await callOnText(terminal, 26, "BAS*,2\r");
    expect(found).toMatchObject({ carry: false, a: 0x80 });
    expect(textOf(terminal.memory.read(found.hl, 13))).toBe("BASIC   \x11\0\x03\0\x80");

    const missed = await callOnText(terminal, 26, "NEW,2\r");
    expect(missed).toMatchObject({ carry: true, a: 0x80, de: 20, bc: 0x10000 - 4097 });
    terminal.memory.write(missed.hl, bytesOf("NEW     \x14\0\x01\0\x83"));
    expect((await runZ80(terminal, call(27))).carry).toBe(false);
    expect(entriesOf(system, "SHARED")[2]).toMatchObject({ name: "NEW", address: 20, type: 3 });
    expect(await callOnText(terminal, 26, "NEW,3\r")).toMatchObject({ carry: true, a: 0x88 });
  });

  test("26 and 33 answer 9 when the directory is full", async () => {
    const { system, terminal } = await atPrompt();
    for (let index = 0; index < 128; index++) {
      putFile(system, HOME, `F${index}`, new Uint8Array(0));
    }
    expect(await callOnText(terminal, 26, "NEW\r")).toMatchObject({ carry: true, a: 0x89 });
    expect(await callOnText(terminal, 33, "NEW\r", " ld de,2\n ld b,0")).toMatchObject({
      carry: true,
      a: 9,
    });
  });

  test("27 refuses sectors that another slave has taken since 26", async () => {
    const { system, terminal } = await atPrompt();
    const { hl } = await callOnText(terminal, 26, "MINE,2\r");
    await (await openTerminal(system, "bob")).type("CR THEIRS,2 2");
    terminal.memory.write(hl, bytesOf("MINE    \x10\0\x01\0\x80"));
    expect(await runZ80(terminal, call(27))).toMatchObject({ carry: true, a: 8 });
    expect(namesOn(system, "SHARED")).toEqual(["THEIRS"]);
  });

  test("33 creates a program's file, 28 saves it and 29 loads as much as was saved", async () => {
    const { system, terminal } = await atPrompt();
    expect((await callOnText(terminal, 33, "prog,2\r", " ld de,8\n ld b,2")).carry).toBe(false);
    terminal.memory.fill(0x4000, 0x900, 5);
    expect(await callOnText(terminal, 28, "PROG,2\r", " ld de,4000h\n ld b,9")).toMatchObject({
      carry: true,
      a: 0,
    });
    expect((await callOnText(terminal, 28, "PROG,2\r", " ld de,4000h\n ld b,3")).carry).toBe(false);
    expect(entriesOf(system, "SHARED")).toMatchObject([
      { name: "PROG", sectors: 4, type: 2, detail: 3 },
    ]);
    expect(await callOnText(terminal, 29, "PROG,2\r", " ld de,6000h")).toMatchObject({
      carry: false,
      hl: 0x6300,
    });
    expect([...terminal.memory.read(0x62ff, 2)]).toEqual([5, 0]);

    await reply(terminal, "RO PROG,2\\CR DATA 2");
    expect(await callOnText(terminal, 28, "PROG,2\r", " ld b,1")).toMatchObject({
      carry: true,
      a: 7,
    });
    expect(await callOnText(terminal, 29, "DATA\r", " ld de,6000h")).toMatchObject({
      carry: true,
      a: 8,
    });
  });
});

test("31 gives MicroDoZ's bounds, and a number past 37 a file error", async () => {
  const { terminal } = await atPrompt();
  expect(await runZ80(terminal, call(31))).toMatchObject({ hl: 0xdc00, de: 0xefff, a: 0xff });
  expect(await runZ80(terminal, call(38))).toMatchObject({ carry: true, a: 8 });
});

test("34-37 open, lock, unlock and close a file for two slaves", async () => {
  const { system, terminal: alice } = await atPrompt();
  const bob = await openTerminal(system, "bob");
  const open = ` ld a,82h\n ld de,100\n${call(34)}`;
  const { hl: handle } = await runZ80(alice, open);
  await runZ80(bob, open);
  const use = (terminal: TestTerminal, number: number) =>
    runZ80(terminal, ` ld de,${handle}\n${call(number)}`);
  expect((await use(alice, 36)).carry).toBe(false);
  expect(await use(bob, 36)).toMatchObject({ carry: true, a: 8, hl: 4 });
  await use(alice, 37);
  expect((await use(bob, 36)).carry).toBe(false);
  await use(bob, 35);
  expect(await use(bob, 36)).toMatchObject({ carry: true, hl: 3 });
});
