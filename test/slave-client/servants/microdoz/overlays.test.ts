import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { textOf } from "#protocol";
import { atPrompt, contentsOf, putFile, reply, runZ80 } from "../../../support/microdoz.ts";
import { corpusPath } from "../../../support/outside-material.ts";
import { printedTexts } from "../../../support/printing.ts";
import { z80 } from "../../../support/test-system.ts";

const manual = corpusPath("manuals/004_db8b8fccc167a7cc.txt");
const CLEAR_AND_PLACE = " ld c,12\n call 5\n ld hl,0203h\n ld c,13\n call 5";

test.each([
  ["Z19", "z19", '\x1bE\x1bY!"'],
  ["SOROC", "soroc", '\x1b*\x1b=!"'],
  ["IQ-120", "soroc", '\x1b+\x1b=!"'],
  ["ADDS", "viewpoint", '\x0c\x1bY!"'],
  ["ITUBE", "intertube", '\x0c\x1bY!"'],
  ["ADM3A", "adm3a", '\x1a\x1b=!"'],
])("OLAY1 with %s switches the codes and the emulation", async (file, crt, codes) => {
  const { terminal } = await atPrompt("alice", {
    turnkey: `OLAY1,5\\${file},5\\OLAY2,5\\SLVIOX,5\\DD 2`,
  });
  expect(terminal.output).toBe("\r\n*\r\n2>");
  expect(terminal.crt).toBe(crt);
  expect((await runZ80(terminal, CLEAR_AND_PLACE)).output).toBe(codes);
});

test("a new CRT file is made keystroke by keystroke (MDZ/OS manual §2.8)", async () => {
  const { terminal } = await atPrompt("operator");
  const start = terminal.output.length;
  const keys =
    "LF SLVIOX,5 100\rM2D00M,5\rDS 104\r1 1A 0\rDS 116\r3D\rOS\rCR ADM-3A,5 2\rTY ADM-3A,5 1 E800\rSF ADM-3A,5 100\r";
  for (const key of keys) {
    await terminal.press(key);
  }
  expect(terminal.output.slice(start).split("\r\n")).toEqual([
    "LF SLVIOX,5 100",
    "1>M2D00M,5",
    "MONITOR 5.0",
    ">DS 104",
    "0104 02= 1 1B= 1A 45= 0",
    ">DS 116",
    "0116 59= 3D",
    ">OS",
    "MICRODOZ FOR MDZOS",
    "1>CR ADM-3A,5 2",
    "1>TY ADM-3A,5 1 E800",
    "1>SF ADM-3A,5 100",
    "1>",
  ]);
  await terminal.type("OLAY1,5\\Z19,5\\OLAY1,5\\ADM-3A,5");
  expect(terminal.crt).toBe("auto");
  expect((await runZ80(terminal, CLEAR_AND_PLACE)).output).toBe('\x1a\x1b=!"');
});

test("a sequence that starts with FFH is machine code", async () => {
  const { system, terminal } = await atPrompt();
  const file = contentsOf(system, "SYSTEM", "SLVIOX");
  file.set([0xff, ...z80(" ld b,43h\n ld c,1\n jp 5")], 0x04);
  file.set([0xff, ...z80(" ld a,h\n out (2),a\n ld a,l\n out (2),a\n ret")], 0x14);
  putFile(system, "ALICE-M", "ODD", file, 0xe800);
  await terminal.type("OLAY1\\ODD");
  expect(terminal.crt).toBeUndefined();
  expect((await runZ80(terminal, CLEAR_AND_PLACE)).output).toBe("C\x02\x03");
});

/** Writes the digits 0-7, each to its own device. */
const ON_EVERY_DEVICE = [0, 1, 2, 3, 4, 5, 6, 7]
  .map((device) => ` ld a,${device}\n ld b,${48 + device}\n ld c,1\n call 5`)
  .join("\n");

test("the eight devices lead where the tables say, and an edited table takes effect", async () => {
  const { system, terminal } = await atPrompt("alice");
  expect((await runZ80(terminal, ON_EVERY_DEVICE)).output).toBe("024");
  const printed = await Promise.all([1, 5, 129, 131].map((device) => printedTexts(system, device)));
  expect(printed).toEqual([["12"], ["34"], ["6"], ["7"]]);

  const file = contentsOf(system, "SYSTEM", "SLVIOX");
  file.fill(3, 0x186, 0x194);
  file[0x19b] = 64;
  putFile(system, "ALICE-M", "TESTIO", file, 0xe800);
  await terminal.type("OLAY2,5\\TESTIO");
  expect((await runZ80(terminal, ON_EVERY_DEVICE)).output).toBe("011223344556677");
  expect(terminal.slave.machine.ports.crtBaudRate).toBe(1200);
  expect(terminal.memory.readByte(0xf070)).not.toBe(0);
});

test("a file that is no overlay is refused, and ends the line", async () => {
  const { terminal } = await atPrompt();
  await terminal.type("CR BLANK 2");
  const before = terminal.memory.read(0xe800, 512);
  expect(await terminal.type("OLAY1,5\\NONE,5\\DD 2")).toMatch(/NO FILE NONE ON DRIVE 5\r\n1>$/);
  expect((await reply(terminal, "OLAY1,5\\HELP,5"))[0]).toContain("NOT AN OVERLAY");
  expect((await reply(terminal, "OLAY1,5\\BLANK"))[0]).toContain("NOT AN OVERLAY");
  expect((await reply(terminal, "OLAY2,5\\BLANK"))[0]).toContain("NOT AN OVERLAY");
  expect((await reply(terminal, "OLAY2,5"))[0]).toContain("FILE NAME IS MISSING");
  expect(terminal.memory.read(0xe800, 512)).toEqual(before);
});

/** The object code of the appendix's listing. */
function printedOverlay() {
  const listing = readFileSync(manual!, "utf8")
    .split("Slave MicroDoZ I/O Listing")
    .at(-1)!
    .split("Slave CP/M I/O")[0];
  const overlay = new Uint8Array(512);
  for (const line of listing.split("\n")) {
    // The scan has a wrong address in one line, a letter for a zero in another, and a 3 for an 8.
    const mended = line
      .replace(/^E8EF/, "E8E4")
      .replace(/^E9AB\sEO/, "E9AB E0")
      .replace(/^E880 FE 03/, "E880 FE 08");
    const [, address, bytes] = /^(E[89]\w\w)((?:\s+[\dA-F]{2})+)\s+\d+\s+[A-Z]/.exec(mended) ?? [];
    if (bytes) {
      overlay.set(Buffer.from(bytes.replace(/\s/g, ""), "hex"), parseInt(address, 16) - 0xe800);
    }
  }
  return overlay;
}

test.skipIf(!manual)(
  "the overlay printed in the appendix works, and SLVIOX has its tables",
  async () => {
    const { system, terminal } = await atPrompt("alice");
    const overlay = printedOverlay();
    expect(contentsOf(system, "SYSTEM", "SLVIOX").subarray(0x17c, 0x1ba)).toEqual(
      overlay.subarray(0x17c, 0x1ba),
    );
    putFile(system, "ALICE-M", "PRINTED", overlay, 0xe800);
    await terminal.type("OLAY1\\PRINTED\\OLAY2\\PRINTED");
    expect(textOf(terminal.memory.read(0xe880, 0x100))).toBe(textOf(overlay.subarray(0x80, 0x180)));
    expect(terminal.slave.machine.registers.iff1).toBe(1);
    expect(terminal.crt).toBe("z19");
    expect(await terminal.press("LX\bI\r")).toMatch(/^LX\x08 \x08I\r\nPRINTED .*\r\n1>$/);
    expect((await runZ80(terminal, ON_EVERY_DEVICE)).output).toBe("024");
    expect(await printedTexts(system)).toEqual(["12", "34", "6", "7"]);
    expect(await runZ80(terminal, " ld hl,1234h\n ld c,9\n call 5")).toMatchObject({
      carry: false,
      hl: 0x1234,
    });
  },
);

test("an overlay that turns interrupts on and has a stack of its own works", async () => {
  const { system, terminal } = await atPrompt();
  const file = contentsOf(system, "SYSTEM", "SLVIOX");
  file.set(
    z80(" ei\n ld (0E9FEh),sp\n ld sp,0E9FEh\n ld hl,0E97Ch\n call 0F006h\n ld sp,(0E9FEh)\n ret"),
    0x160,
  );
  file[0x101] = 0x5e;
  putFile(system, "ALICE-M", "OWN", file, 0xe800);
  await terminal.type("OLAY2\\OWN");
  expect(await terminal.press("DD 2\r")).toBe("DD 2\r\n2>");
  expect(terminal.slave.machine.registers.iff1).toBe(1);
});
