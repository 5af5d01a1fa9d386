import { describe, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import type { MonitorHost } from "#slave-client/servants/microdoz/monitor/host";
import { runMonitor } from "#slave-client/servants/microdoz/monitor/monitor";
import { atPrompt, namesOn, putFile, reply } from "../../../support/microdoz.ts";
import { startSystem, TestTerminal, z80 } from "../../../support/test-system.ts";

async function inMonitor() {
  const started = await atPrompt();
  expect(await started.terminal.type("M2D00M,5")).toMatch(/\r\nMONITOR 5.0\r\n>$/);
  return started;
}

/** On the bare board all of memory is free, so the manual's examples run at their own addresses. */
async function onBareBoard() {
  const system = startSystem();
  const terminal = new TestTerminal(connectInProcess(system, system.operator));
  const { machine } = terminal.slave;
  const console = {
    readKey: () => machine.keyboard.readForMonitor(),
    *print(text: string) {
      machine.screen.print(text);
    },
    *isBackspace() {
      return false;
    },
  };
  const host = { machine, console, checkWritable: () => undefined };
  machine.hold(runMonitor(host as unknown as MonitorHost, "MONITOR"));
  await terminal.untilWaiting();
  return terminal;
}

describe("the manual's examples (§7.1)", () => {
  test("FM, MM and CM", async () => {
    const terminal = await onBareBoard();
    await terminal.type("FM F000-FFFF FF");
    expect([terminal.memory.readByte(0xefff), terminal.memory.readByte(0xffff)]).toEqual([0, 0xff]);
    await terminal.type("FM 4000-6000 E5\rMM 4000-6000 1000\rMM 4000-4FFF F000");
    expect([...terminal.memory.read(0x3000, 2)]).toEqual([0xe5, 0]);
    expect(await reply(terminal, "CM 4000-4FFF F000")).toEqual([]);
    terminal.memory.write(0xf045, [0x66, 0x89]);
    expect(await reply(terminal, "CM 4000,100T F000")).toEqual([
      "4045 E5 66 F045",
      "4046 E5 89 F046",
    ]);
  });

  test("SM", async () => {
    const terminal = await onBareBoard();
    terminal.memory.write(0xf043, bytesOf("PAf"));
    expect(await reply(terminal, 'SM F000-FFFF "P","A","S"')).toEqual([]);
    expect(await reply(terminal, 'SM F000,100T "f"')).toEqual(["F045"]);
    expect(await reply(terminal, 'sm f000-ffff "PA",N"S"')).toEqual(["F043"]);
    await terminal.type("FM E800,100 20");
    terminal.memory.writeByte(0xe8ff, 1);
    expect(await reply(terminal, "SM E800,100 N20")).toEqual(["E8FF"]);
  });

  test("DS, DH and DA", async () => {
    const terminal = await onBareBoard();
    await terminal.type('FM F000,100 E5\rDS F002\r02 "G" 45 66 ');
    expect(await reply(terminal, "DH F000,10T")).toEqual(["F000  E5 E5  2 47 45 66 E5 E5 E5 E5"]);
    expect(await reply(terminal, "DA F000,10")).toEqual([
      "F000  E5 E5  2 47 45 66 E5 E5 E5 E5 E5 E5 E5 E5 E5 E5",
      "      -e -e     G  E  f -e -e -e -e -e -e -e -e -e -e",
    ]);
    expect(await reply(terminal, "DH F0FFH")).toEqual(["F0FF  E5"]);
  });

  test("TM reports a byte that changes, and puts memory back at Control-C", async () => {
    const { terminal } = await inMonitor();
    terminal.memory.write(0x4000, [1, 2]);
    terminal.slave.type(bytesOf("TM 4000,2 0\r"));
    await terminal.untilShown("WRITING");
    terminal.memory.writeByte(0x4000, 0xc3);
    await terminal.untilShown("2 PASSES");
    await terminal.press("\x03");
    expect(terminal.output).toContain(
      "READING\r\n4000 FF  READ AS C3\r\n    1 PASSES COMPLETE      1 BAD PASSES\r\nWRITING\r\nREADING\r\n    2 PASSES COMPLETE      1 BAD PASSES",
    );
    expect([...terminal.memory.read(0x4000, 2)]).toEqual([1, 2]);
  });

  test("INP, OUT, JP, OS and IL", async () => {
    const { terminal } = await inMonitor();
    expect(await reply(terminal, "INP 3")).toEqual(["2C"]);
    expect(await reply(terminal, 'OUT 2 "!"')).toEqual(["!"]);
    terminal.memory.write(0x100, z80(" ld a,7\n ld (300h),a\n ret"));
    expect(await terminal.type("JP 256T")).toMatch(/1>$/);
    expect(terminal.memory.readByte(0x300)).toBe(7);
    expect(await terminal.type("M2D00M\rOS")).toMatch(/>OS\r\nMICRODOZ FOR MDZOS\r\n1>$/);
    await terminal.type("M2D00M");
    expect(await terminal.type("IL")).toMatch(/\*\r\nMICRODOZ FOR MDZOS\r\n1>$/);
  });
});

test("MM copes with overlap in both directions", async () => {
  const { terminal } = await inMonitor();
  terminal.memory.write(0x4000, bytesOf("ABCDE"));
  await terminal.type("MM 4000,4 4001");
  expect(textOf(terminal.memory.read(0x4000, 5))).toBe("AABCD");
  await terminal.type("MM 4002,3 4001");
  expect(textOf(terminal.memory.read(0x4000, 5))).toBe("ABCDD");
});

test("other commands go to MicroDoZ, and a file may be loaded over the monitor", async () => {
  const { system, terminal } = await inMonitor();
  await terminal.type("CR BIG 100\\LF BIG 100\rFM 2D00,100 0");
  expect(namesOn(system, "ALICE-M")).toEqual(["BIG"]);
  expect(await terminal.type("IN 3")).toMatch(/\? DRIVE 3 IS NOT ASSIGNED\r\n>$/);
  putFile(system, "ALICE-M", "DATA", z80(" ld b,21h\n ld c,8\n jp 5"), 0x100);
  expect(await reply(terminal, "DATA")).toContain("!");
});

test("a bad command names its cause and changes nothing", async () => {
  const { terminal } = await inMonitor();
  const before = textOf(terminal.memory.read(0, 0xea00));
  const cases = [
    ["FM 200-100 1", "ENDS BEFORE IT STARTS"],
    ["FM 100-200 100", "AT MOST FF"],
    ["FM 100-200", "BYTE IS MISSING"],
    ["FM 100 1 2", "NOT UNDERSTOOD"],
    ["FM 1AT 1", "NOT A NUMBER"],
    ['FM 100 "AB"', "ONE CHARACTER"],
    ["FM F000-FFFF FF", "OVERWRITE THE SYSTEM"],
    ["MM 100,100 FF80", "PAST FFFF"],
    ["DH 65536T", "AT MOST FFFF"],
    ["DS 100\rXY", "NOT A NUMBER"],
  ];
  for (const [line, cause] of cases) {
    expect(await terminal.type(line)).toContain(cause);
  }
  expect(textOf(terminal.memory.read(0, 0xea00)) === before).toBe(true);
});
