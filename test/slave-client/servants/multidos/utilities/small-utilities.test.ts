import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeProgram } from "#disk-store/formats/multidos/index";
import { LIBRARY } from "#slave-client/servants/multidos/commands/index";
import { TOPICS } from "#slave-client/servants/multidos/utilities/help/index";
import { builtInPrograms } from "#slave-client/servants/multidos/utilities/index";
import { withAppendage } from "#slave-client/servants/multidos/utilities/relocation";
import { superbasic } from "#slave-client/servants/superbasic/index";
import { createCpu } from "#slave-client/z80/index";
import { runNow } from "#task";
import { printedTexts } from "#test/support/printing";
import { z80 } from "#test/support/test-system";
import { openDesk } from "./desk.ts";

test("HELP has a topic that fits the screen for every command and utility", async () => {
  expect(
    [...LIBRARY.keys(), ...builtInPrograms(superbasic).keys()].filter((name) => !TOPICS.has(name)),
  ).toEqual([]);
  const lines = [...TOPICS.values()].flatMap((topic) => topic.split("\n"));
  expect(lines.filter((line) => line.length >= 64)).toEqual([]);
  const { say } = await openDesk();
  expect(await say("help forms")).toContain("margin M");
  expect(await say("HELP FORMS,DIR")).toMatch(/APPEND.*ZAP/s);
});

test("those that only tend drives or tape say so", async () => {
  const { say } = await openDesk();
  for (const name of ["DDT", "DBLFIX", "CONVERT", "TAPE"]) {
    expect(await say(`${name} :1`)).toMatch(
      new RegExp(`\n${name} only tends [a-z ]+\\.\\s+MULTIDOS`),
    );
  }
});

const SEARCHES = [
  [["B", "0CD"], "9000"],
  [["W", "4467", ""], "9001 9004 9007 900A 900D 9011 9015"],
  [["W", "4467", "C"], "9000"],
  [["W", "4467", "CC"], "9003"],
  [["W", "4467", "JNZ"], "9006"],
  [["W", "4467", "NZ"], "9006"],
  [["W", "4467", "X", "L", "I", "A", "DE"], "9009"],
  [["W", "4467", "L", "D", "F", "A"], "900C"],
  [["W", "4467", "L", "D", "T", "BC"], "900F"],
  [["W", "4467", "L", "D", "F", "IY"], "9013"],
] as const;

test("RS finds bytes, words, calls, jumps and loads", async () => {
  const { say, memory } = await openDesk();
  const code = "call X|call c,X|jp nz,X|ld de,X|ld (X),a|ld bc,(X)|ld (X),iy";
  memory.write(0x9000, z80(` ${code.replaceAll("X", "4467h").replaceAll("|", "\n ")}`));
  for (const [answers, found] of SEARCHES) {
    expect(await say("RS", "9000", "9FFF", ...answers)).toMatch(
      new RegExp(`\n${found}\\s+\\d+ found`),
    );
  }
});

test("MEM leaves memory as it was, and names a bit that is stuck", async () => {
  const { say, memory } = await openDesk();
  memory.write(0x9000, [1, 2, 3]);
  expect(await say("MEM")).toContain("Testing 4000H to FFFFH.\r\nMemory is good.");
  expect([...memory.read(0x9000, 3)]).toEqual([1, 2, 3]);
  const readByte = memory.readByte.bind(memory);
  memory.readByte = (address) => readByte(address) | (address === 0xa123 ? 0x10 : 0);
  expect(await say("MEM")).toContain("Byte A123H, bit 4 failed.");
});

test("PRT keeps codes from the printer, and SPOOL shows the job", async () => {
  const { say, system } = await openDesk();
  await say("PRT", "65", "300", "", "N", "PRT 66,67", 'PRINT"ABCDE');
  await expect.poll(() => printedTexts(system)).toEqual(["DE\r\n"]);
  expect(await say("SPOOL")).toMatch(/shared spooler.*Parallel printer.*alice/s);
  expect(await say("SPOOL REPRINT 1")).toContain("queued as job 2");
});

test("GR gives graphics between two Control-Gs", async () => {
  const { say, terminal, memory } = await openDesk();
  await say("GR", "CLS");
  await terminal.press("\x070Kez\x07z");
  const screen = Buffer.from(memory.read(0x3c00, 1024));
  expect(screen.includes(Uint8Array.of(0x81, 0x95, 0xaa, 0xbf, 0x5a))).toBe(true);
});

describe("LO", () => {
  const SOURCE = "ld a,(value) / ld (9000h),a / ret / value: db 42";

  test("shifts a program that then moves itself back, and * starts again", async () => {
    const { say, saveProgram, disk, memory } = await openDesk();
    saveProgram("PROG/CMD", SOURCE);
    expect(await say("LO PROG", "")).toMatch(/7000 - 7007\s+Entry point = 7000/);
    await say("", "", "7000", "*", "PROG", "R", "Y", "E", "7003", "MOVED");
    expect(decodeProgram(runNow(disk(0).readFile("MOVED/CMD"))).blocks[0]?.address).toBe(0x7003);
    await say("MOVED");
    expect(memory.readByte(0x9000)).toBe(42);
    expect(await say("LO PROG", "", "", "", "FFFC")).toContain("does not fit");
  });

  test("at a fixed offset takes an entry point, or dumps the bare bytes", async () => {
    const { say, saveProgram, disk } = await openDesk();
    saveProgram("PROG/CMD", SOURCE);
    const bare = [0x3a, 7, 0x70, 0x32, 0, 0x90, 0xc9, 42];
    await say("LO PROG", "F", "8000", "", "", "", "402D", "IDLE");
    expect(decodeProgram(runNow(disk(0).readFile("IDLE/CMD"))).entry).toBe(0x402d);
    await say(
      "LO PROG",
      "F",
      "",
      "D",
      "",
      "BARE/CIM",
      "LO PROG",
      "F",
      "",
      "D",
      "D",
      "0",
      "9",
      "",
      "Y",
    );
    expect([...runNow(disk(0).readFile("BARE/CIM"))]).toEqual(bare);
    expect([...runNow(disk(0).readSectors(9, 0)).subarray(0, 8)]).toEqual(bare);
  });

  test("an appendage puts every block back, whichever way and however little it was moved", () => {
    const cpu = createCpu({ readPort: () => 0, writePort() {}, acknowledgeInterrupt: () => 0 });
    const block = fc.record({
      address: fc.integer({ min: 0x7000, max: 0x7100 }),
      data: fc.uint8Array({ minLength: 1, maxLength: 80 }),
    });
    const blocksOf = fc.array(block, { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(blocksOf, fc.integer({ min: -400, max: 400 }), (blocks, distance) => {
        const wanted = new Map(
          blocks.flatMap(({ address, data }) => [...data].map((byte, at) => [address + at, byte])),
        );
        const moved = withAppendage({ blocks, entry: 0x100 }, distance, false);
        moved.blocks.forEach(({ address, data }) => cpu.memory.write(address, data));
        cpu.memory.writeByte(0x100, 0x76);
        cpu.registers.pc = moved.entry;
        expect(cpu.run(100_000)).toBe("halt");
        expect([...wanted.keys()].map((at) => cpu.memory.readByte(at))).toEqual([
          ...wanted.values(),
        ]);
      }),
    );
  });
});
