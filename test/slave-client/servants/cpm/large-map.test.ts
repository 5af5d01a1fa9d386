import { expect, test } from "vitest";
import { Call } from "#slave-client/servants/cpm/index";
import { openTerminal, startSystem, z80 } from "../../../support/test-system.ts";
import { CALLER, callerAt, diskOf, DMA, FCB, software, startCpm } from "./cpm-terminal.ts";

// Fills all of its memory, copies a record to a file from the very top, and says where the BDOS is.
const GREEDY = `
        ld hl,(6)
        ld l,0
        ld de,last
fill:   dec hl
        ld (hl),'x'
        ld a,h
        cp d
        jr nz,fill
        ld hl,(6)
        ld l,80h
        dec h
        ex de,hl
        ld c,26
        call 5
        ld c,22
        call file
        ld c,21
        call file
        ld c,16
        call file
        ld a,(7)
        cp 0FAh
        ld de,text
        ld c,9
        call z,5
        ret
file:   ld de,5Ch
        jp 5
text:   db "large$"
        ds 256,0
last:   nop`;

test("MEMORY LARGE gives programs all up to FA00H, and the system is whole afterwards", async () => {
  const { type, disk } = await startCpm({ "GREEDY.COM": GREEDY });
  expect(await type("MEMORY")).toContain("52K, up to D3FFH");
  expect(await type("MEMORY LARGE")).toContain("62K, up to F9FFH");
  expect(await type("GREEDY TOP")).toMatch(/large\s+A>$/);
  expect(disk.bytes("TOP").toString()).toBe("x".repeat(128));
  expect(await type("PIP COPY=TOP\rSTAT COPY")).toMatch(/A:COPY/);
  expect(await type("MEMORY NORMAL\rMEMORY HUGE")).toContain("Use MEMORY LARGE or");
  expect(await type("EXIT")).toContain("60K CP/M");
});

test("the large map has the drives' tables, the BIOS and the error handlers", async () => {
  const system = startSystem({ turnkey: "BOOTCPM,5 MEMORY=LARGE" });
  const terminal = await openTerminal(system, "alice");
  diskOf(system, "ALICE-C").put({ "CALLER.COM": CALLER });
  const { bdos, name, memory } = await callerAt(terminal);
  expect([memory.readWord(6), memory.readWord(1)]).toEqual([0xfa06, 0xfb03]);
  const parameters = (await bdos(Call.diskParameters, 0)).hl;
  expect([parameters > 0xfb00, memory.readWord(parameters + 5)]).toEqual([true, 1023]);
  expect(memory.readByte((await bdos(Call.allocationVector, 0)).hl)).toBe(0xff);
  await bdos(Call.make, name("X", 2));
  memory.fill(DMA, 128, 9);
  await bdos(Call.writeSequential, FCB);
  await bdos(Call.close, FCB);
  expect(diskOf(system).bytes("X")).toEqual(Buffer.alloc(128, 9));
  expect((await bdos(Call.open, name("X", 9))).shown).toContain("Bdos Err On I: Select");
  expect(await terminal.type(" DIR B:")).toContain("B: X");
});

test("a program that is too long for the documented map gets the large one by itself", async () => {
  const padded = (size) => Buffer.concat([z80(GREEDY)], size);
  const { type } = await startCpm({ "LONG.COM": padded(0xf900), "HUGE.COM": padded(0xf980) });
  expect(await type("LONG X")).toContain("large");
  expect(await type("HUGE X")).toContain("BAD LOAD");
});

const turbo = software("gferluga/AppsRunCPM", "CPM/H/3/HELLO.COM");

test.skipIf(!turbo)("so does a Turbo Pascal program that was built for more", async () => {
  const { type } = await startCpm({ "HELLO.COM": turbo });
  expect(await type("HELLO")).toMatch(/HELLO\s+Hello/i);
});

test("calls return with Z and no carry, and CP/M 3's answer truly", async () => {
  const now = new Date(1983, 6, 4, 13, 45, 7).getTime();
  const system = startSystem({ turnkey: "BOOTCPM,5", now: () => now });
  const terminal = await openTerminal(system, "alice");
  diskOf(system, "ALICE-C").put({
    "CALLER.COM": CALLER,
    "FLAGS.COM": ` ld de,5Ch\n ld c,22\n or 1\n scf\n call 5\n ret nz\n ret c\n ld de,block\n ld c,111\n jp 5
block:  dw text,6\ntext: db "cl$ear!"`,
  });
  expect(await terminal.type("FLAGS X")).toMatch(/cl\$ear\s/);
  const { bdos, memory } = await callerAt(terminal);
  expect((await bdos(Call.dateAndTime, DMA)).a).toBe(0x07);
  expect([memory.readWord(DMA), ...memory.read(DMA + 2, 2)]).toEqual([2011, 0x13, 0x45]);
  await bdos(Call.returnCode, 0xff05);
  expect((await bdos(Call.returnCode, 0xffff)).hl).toBe(0xff05);
  await bdos(Call.freeSpace, 1);
  expect(memory.readWord(DMA)).toBe((4096 - 32) * 8);
});
