import { describe, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { atPrompt, namesOn, reply, runZ80 } from "../../support/microdoz.ts";
import { printedTexts } from "../../support/printing.ts";
import { openTerminal, type TestTerminal } from "../../support/test-system.ts";

async function twoSlaves(options = {}) {
  const { system, terminal: alice } = await atPrompt("alice", options);
  return { system, alice, bob: await openTerminal(system, "bob") };
}

const withBuffer = (terminal: TestTerminal, handle: string) =>
  runZ80(terminal, ` ld de,4000h\n call ${handle}`);

describe("I/O handles", () => {
  const TABLES = "inputs: db 0,2,4,127\npairs: db 3,3,3,129,129,255,131,255,200,255";
  const onTable = (handle: string, table: string, channel: number) =>
    ` ld hl,${table}\n ld a,${channel}\n ld b,41h\n call ${handle}\n`;

  test("F000 sets mode 2 with the vectors in the top page", async () => {
    const { terminal } = await atPrompt();
    expect((await runZ80(terminal, " xor a\n ld i,a\n call 0F000h\n ld a,i")).a).toBe(0xff);
  });

  test("F003, F006 and F00C read the channel's device", async () => {
    const { terminal } = await atPrompt();
    expect(await runZ80(terminal, onTable("0F003h", "inputs", 1), TABLES)).toMatchObject({
      carry: false,
      zero: false,
    });
    expect((await runZ80(terminal, onTable("0F00Ch", "inputs", 1), TABLES)).a).toBe(1);
    expect((await runZ80(terminal, onTable("0F00Ch", "inputs", 2), TABLES)).a).toBe(5);
    expect(await runZ80(terminal, onTable("0F006h", "inputs", 3), TABLES)).toMatchObject({
      carry: true,
      a: 2,
    });
    const keep = (address: number) => ` push af\n pop hl\n ld (${address}),hl\n`;
    await runZ80(
      terminal,
      ["0F006h", "0F00Ch", "0F003h"]
        .map((handle, index) => onTable(handle, "inputs", 1) + keep(0x300 + 2 * index))
        .join(""),
      TABLES,
    );
    await terminal.press("\xe1\x03");
    const [inputFlags, input, , status, panicFlags] = terminal.memory.read(0x300, 6);
    expect([inputFlags & 1, input, status, panicFlags & 0x41]).toEqual([0, 0x61, 0, 0x41]);
  });

  test("F009 and F00F take one device a channel, or two", async () => {
    const { system, terminal } = await atPrompt("alice");
    expect(await runZ80(terminal, onTable("0F009h", "pairs", 0), TABLES)).toMatchObject({
      output: "A",
      a: 0x41,
      carry: false,
    });
    expect((await runZ80(terminal, onTable("0F009h", "pairs", 0x80), TABLES)).output).toBe("AA");
    expect((await runZ80(terminal, onTable("0F009h", "pairs", 0x81), TABLES)).output).toBe("A");
    expect(await printedTexts(system)).toEqual(["A"]);
    expect((await runZ80(terminal, onTable("0F00Fh", "pairs", 0x82), TABLES)).a).toBe(0);
    expect((await runZ80(terminal, onTable("0F00Fh", "pairs", 0x84), TABLES)).a).toBe(2);
  });

  test.each([
    ["F040", " call 0F040h\n"],
    ["F071", " ld a,129\n call 0F071h\n"],
    ["F077", onTable("0F077h", "pairs", 0x82)],
  ])("a direct printer is one slave's until %s releases it", async (_, release) => {
    const { alice, bob } = await twoSlaves({ spool: { printers: { 129: { mode: "direct" } } } });
    const print = onTable("0F009h", "pairs", 0x82);
    const key = " ld c,7\n call 5\n";
    await runZ80(alice, print + key + release + key, TABLES);
    expect(await runZ80(bob, print, TABLES)).toMatchObject({ carry: true, a: 4 });
    await alice.press(" ");
    expect((await runZ80(bob, print, TABLES)).carry).toBe(false);
  });

  test("F074 reports an error once, and not at all when filled with a RET", async () => {
    const { terminal } = await atPrompt();
    await terminal.type("CR A 2");
    // Device 1 is sent to a PSIO port with no printer on it.
    terminal.memory.writeByte(0xe986, 103);
    expect((await terminal.type("LI #1")).match(/I\/O ERROR 2: NO SUCH DEVICE/g)).toHaveLength(1);
    terminal.memory.writeByte(0xf074, 0xc9);
    expect(await reply(terminal, "LI #1")).toEqual([]);
  });
});

describe("disk handles", () => {
  const transfer = (operation: number, drive: number, memory = 0x4000) =>
    ` ld hl,100\n ld de,${memory}\n ld b,${operation}\n ld c,${0x80 + drive}\n ld a,2\n call 0F012h\n`;

  test("F012 writes with 0 and reads with 1", async () => {
    const { terminal } = await atPrompt();
    terminal.memory.fill(0x4000, 1024, 7);
    expect((await runZ80(terminal, transfer(0, 1) + transfer(1, 1, 0x5000))).carry).toBe(false);
    expect([...terminal.memory.read(0x53ff, 2)]).toEqual([7, 0]);
    expect(await runZ80(terminal, transfer(0, 5))).toMatchObject({ carry: true, a: 6 });
    expect(await runZ80(terminal, transfer(1, 3))).toMatchObject({ carry: true, a: 8 });
  });

  test("F012 initialises a hard disk segment only when F029 is set", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR A 2");
    expect(await runZ80(terminal, transfer(0xff, 1))).toMatchObject({ carry: true, a: 6 });
    expect(namesOn(system, "ALICE-M")).toEqual(["A"]);
    await runZ80(terminal, ` ld a,1\n ld (0F029h),a\n${transfer(0xfe, 1)}`);
    expect(namesOn(system, "ALICE-M")).toEqual([]);
  });

  test("F01E and F027 lead to the disk table, and F021 measures a drive", async () => {
    const { terminal } = await atPrompt();
    const { hl } = await runZ80(terminal, " ld a,5\n call 0F01Eh");
    expect(hl).toBe(terminal.memory.readWord(0xf027) + 32);
    expect([...terminal.memory.read(hl, 8)]).toEqual([5, 0x00, 0xf8, 8, 0, 0, 0, 1]);
    await terminal.type("FORMATFD 3 512 MICRODOZ\rY\rASSIGN 3=FLOPPY3");
    const size = await runZ80(terminal, " ld c,83h\n call 0F021h");
    expect([size.a, size.hl, size.bc & 0xff, size.de & 0xff, size.carry]).toEqual([
      246,
      0x10000 - 2464,
      4,
      6,
      false,
    ]);
  });

  test("F03A and F05B lock the disk table, and F03D stores it", async () => {
    const { alice, bob } = await twoSlaves();
    await alice.type("CR SEEN,2 2");
    expect((await runZ80(alice, " call 0F03Dh")).hl).toBe(2);
    expect((await runZ80(alice, " call 0F03Ah")).hl).toBe(0);
    expect((await runZ80(bob, " call 0F05Bh")).hl).toBe(2);
    const table = alice.memory.readWord(0xf027);
    alice.memory.write(table + 48, alice.memory.read(table + 8, 8));
    expect((await runZ80(alice, " call 0F03Dh")).hl).toBe(0);
    expect((await reply(alice, "LI 7"))[0]).toContain("SEEN");

    bob.memory.write(table + 48, alice.memory.read(table, 8));
    expect((await runZ80(bob, " call 0F05Bh\n call 0F03Dh")).hl).toBe(3);
    expect(await reply(bob, "LI 7")).toEqual(["DRIVE 7 IS NOT ASSIGNED"]);
  });
});

test("F015, F018 and F01B are the manual's small routines", async () => {
  const { terminal } = await atPrompt();
  expect(await runZ80(terminal, " ld hl,1\n call 0F015h")).toMatchObject({ de: 0xdc00, hl: 3 });
  expect((await runZ80(terminal, " ld hl,1000\n ld de,10\n ld a,3\n call 0F018h")).hl).toBe(1030);
  expect((await runZ80(terminal, " ld hl,1000\n ld de,10\n ld a,3\n call 0F01Bh")).hl).toBe(1020);
});

test("F024 reboots, and F036 and F039 give the slave's number", async () => {
  const { bob } = await twoSlaves();
  expect(await runZ80(bob, " call 0F036h")).toMatchObject({ a: 2, hl: 2 });
  expect(bob.memory.readByte(61497)).toBe(2);
  expect(await bob.type("DD 2\\JP F024")).toMatch(/\*\r\nMICRODOZ FOR MDZOS\r\n1>$/);
});

test("F02A-F033 lock a file against another slave", async () => {
  const { alice, bob } = await twoSlaves();
  const open = " ld a,82h\n ld de,100\n call 0F02Ah\n";
  const { hl: handle } = await runZ80(alice, open);
  const use = (terminal: TestTerminal, address: string) =>
    runZ80(terminal, ` ld de,${handle}\n call ${address}`);
  expect((await use(alice, "0F02Dh")).carry).toBe(false);
  expect(await runZ80(bob, `${open} ex de,hl\n call 0F02Dh`)).toMatchObject({ carry: true, hl: 4 });
  await use(alice, "0F030h");
  expect((await use(bob, "0F02Dh")).carry).toBe(false);
  await use(bob, "0F033h");
  expect((await use(alice, "0F02Dh")).carry).toBe(false);
  expect(await runZ80(bob, " ld a,83h\n call 0F02Ah")).toMatchObject({ carry: true, hl: 3 });
});

test("F043-F04C fetch and store the master's two buffers", async () => {
  const { alice, bob } = await twoSlaves();
  expect((await withBuffer(alice, "0F046h")).hl).toBe(0);
  expect((await withBuffer(bob, "0F046h")).hl).toBe(2);
  alice.memory.write(0x41fe, bytesOf("HI"));
  expect((await withBuffer(alice, "0F04Ch")).hl).toBe(0);
  await withBuffer(bob, "0F046h");
  expect(textOf(bob.memory.read(0x41fe, 2))).toBe("HI");

  expect((await withBuffer(alice, "0F049h")).hl).toBe(2);
  await withBuffer(alice, "0F043h");
  expect(alice.memory.readByte(0x4000 + 2 * 127)).toBe(2);
  expect((await withBuffer(alice, "0F049h")).hl).toBe(0);
});

test("F04F and F052 lock a physical drive", async () => {
  const { alice, bob } = await twoSlaves();
  expect((await withBuffer(alice, "0F04Fh")).hl).toBe(0);
  alice.memory.writeByte(0x4001, 1);
  expect((await withBuffer(alice, "0F052h")).hl).toBe(0);
  await withBuffer(bob, "0F04Fh");
  expect([...bob.memory.read(0x4000, 3)]).toEqual([0, 1, 0]);
});

test("F058 sends a command string, also from the buffer that F055 names", async () => {
  const { terminal } = await atPrompt("alice", {
    now: () => new Date(1982, 5, 22, 10, 30, 5).getTime(),
  });
  const { de } = await runZ80(
    terminal,
    " call 0F055h\n ld (hl),12\n inc hl\n ld (hl),0\n dec hl\n ex de,hl\n call 0F058h",
  );
  expect([...terminal.memory.read(de, 8)]).toEqual([12, 0, 5, 30, 10, 22, 6, 82]);
  terminal.memory.writeByte(0x4000, 200);
  expect((await withBuffer(terminal, "0F058h")).output).toBe("\r\n*");
});

test("F05E-F06F start as the manual gives them", async () => {
  const { terminal } = await atPrompt();
  const vector = [0xc9, 0, 0];
  expect([...terminal.memory.read(0xf05e, 18)]).toEqual([
    0,
    0,
    0xea,
    0,
    0xea,
    0,
    ...vector,
    ...vector,
    ...vector,
    ...vector,
  ]);
});
