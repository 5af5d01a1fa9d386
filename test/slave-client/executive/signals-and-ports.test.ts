import { describe, expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { atPrompt, runZ80 } from "../../support/microdoz.ts";
import { printedTexts } from "../../support/printing.ts";
import { z80 } from "../../support/test-system.ts";

describe("BREAK and the carrier", () => {
  test("BREAK reboots once its vector holds the jump of MDZ/OS manual §3.6", async () => {
    const { terminal } = await atPrompt();
    terminal.memory.write(61543, [195, 36, 240]);
    terminal.memory.write(0x100, z80(" ld a,21h\n out (2),a\n di\nstuck: jr stuck"));
    terminal.slave.type(bytesOf("JP 100\r"));
    await terminal.untilShown("!");
    terminal.slave.sendBreak();
    await terminal.untilShown("!\r\n*\r\nMICRODOZ");
    expect(terminal.memory.readByte(61543)).toBe(0xc9);
  });

  test("BREAK is Control-C while its vector is empty", async () => {
    const { terminal } = await atPrompt();
    await terminal.press("DD 2");
    terminal.slave.sendBreak();
    await terminal.untilWaiting();
    expect(terminal.output).toMatch(/DD 2\r\n1>$/);
  });

  test.each([
    ["sendBreak", 0xf067],
    ["dropCarrier", 0xf06d],
  ] as const)("%s calls a program's routine, and the prompt goes on", async (signal, vector) => {
    const { terminal } = await atPrompt();
    terminal.memory.write(0x100, z80(" ld b,21h\n ld c,8\n jp 5"));
    terminal.memory.write(vector, [0xc3, 0x00, 0x01]);
    await terminal.press("DD");
    terminal.slave[signal]();
    await terminal.untilShown("DD!");
    expect(await terminal.press(" 2\r")).toBe(" 2\r\n2>");
  });
});

describe("ports", () => {
  test("SIO B is the CRT", async () => {
    const { terminal } = await atPrompt();
    await runZ80(terminal, "wait: in a,(3)\n rrca\n jr nc,wait\n in a,(2)\n inc a\n out (2),a");
    expect(await terminal.press("A")).toMatch(/^B/);
  });

  test("SIO A and PIO A are the printers", async () => {
    const { system, terminal } = await atPrompt("alice");
    await runZ80(
      terminal,
      "wait: in a,(1)\n and 4\n jr z,wait\n ld a,53h\n out (0),a\n ld a,50h\n out (4),a",
    );
    expect([await printedTexts(system, 1), await printedTexts(system, 5)]).toEqual([["S"], ["P"]]);
  });

  test("a received key interrupts through the SIO's vector", async () => {
    const { terminal } = await atPrompt();
    const program = `
        ld hl,received
        ld (0FFE4h),hl
        ld hl,set_up
        ld bc,0403h
        otir
        ld a,21h
        out (2),a
        ei
        halt
        ret
received: in a,(2)
        ld (300h),a
        reti
set_up: db 2,0E0h,1,1Ch`;
    terminal.memory.write(0x100, z80(program));
    terminal.slave.type(bytesOf("JP 100\r"));
    await terminal.untilShown("!");
    expect(await terminal.press("K")).toMatch(/1>$/);
    expect(terminal.memory.readByte(0x300)).toBe(0x4b);
  });

  test("a program that halts for its keys is waiting, and gets pasted lines", async () => {
    const { terminal } = await atPrompt();
    const program = `
        ld hl,received
        ld (0FFE4h),hl
        ld hl,set_up
        ld bc,0403h
        otir
sleep:  ei
        halt
        jr sleep
received: in a,(2)
        out (2),a
        reti
set_up: db 2,0E0h,1,1Ch`;
    terminal.memory.write(0x100, z80(program));
    await terminal.type("JP 100");
    expect(await terminal.type("ONE\rTWO")).toBe("ONE\rTWO\r");
  });

  test("a CTC channel interrupts over and over, and can be read", async () => {
    const { terminal } = await atPrompt();
    const program = `
        ld hl,tick
        ld (0FFD4h),hl
        ld a,0D0h
        out (8),a
        ld a,0A7h
        out (10),a
        ld a,20
        out (10),a
        ld d,0
wait:   ei
        halt
        ld a,d
        cp 5
        jr nz,wait
        in a,(10)
        ld e,a
        ld a,3
        out (10),a`;
    const { de } = await runZ80(terminal, program, "tick: inc d\n reti");
    expect(de >> 8).toBe(5);
    expect(de & 0xff).toBeGreaterThan(0);
    expect(de & 0xff).toBeLessThanOrEqual(20);
  });

  test("at period speed, a character takes the time that the overlay's baud rate gives it", async () => {
    const { terminal } = await atPrompt();
    const { scheduler } = terminal.slave.machine;
    async function tStatesPerCharacter() {
      const start = scheduler.tStates;
      const { length } = await terminal.press(" ".repeat(40));
      return (scheduler.tStates - start) / length;
    }
    await terminal.type("OLAY2\\SLVIOX");
    const unpaced = await tStatesPerCharacter();
    terminal.slave.setSpeed("period");
    const added = (await tStatesPerCharacter()) - unpaced;
    expect(added / (4_000_000 / 960)).toBeCloseTo(1, 1);
  });
});
