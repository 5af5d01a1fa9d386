import { expect, test } from "vitest";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { Vector } from "#slave-client/servants/cpm/bios/bios";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { printedTexts } from "../../../support/printing.ts";
import { z80 } from "../../../support/test-system.ts";
import { DMA, FCB, startCaller, startCpm } from "./cpm-terminal.ts";

const HOOK = 0x2000;
const targetOf = (vector: number) => 0xe200 + 3 * vector + 1;

test("the system is at the manual's addresses", async () => {
  const { memory } = (await startCpm()).terminal;
  expect([...memory.read(0, 8)]).toEqual([0xc3, 0x03, 0xe2, 0, 0, 0xc3, 0x06, 0xd4]);
  const jumps = [0xcc00, 0xd406, 0xe200, 0xe230, 0xeee9, 0xeefe];
  expect(jumps.map((address) => memory.readByte(address))).toEqual(jumps.map(() => 0xc3));
  expect([...memory.read(0xef31, 6)]).toEqual([3, 0, 2, 2, 2, 2]);
  expect([...memory.read(0xef49, 6)]).toEqual([0xc0, 3, 129, 5, 127, 129]);
});

test("the disk calls read and write records, and the BDOS sees the change", async () => {
  const { bios, bdos, name, memory, disk } = await startCaller({ "X.DAT": pattern(256) }, 2048);
  expect((await bios(Vector.selectDisk, 4)).hl).toBe(0);
  const { hl: header } = await bios(Vector.selectDisk, 0);
  expect(memory.readWord(header + 10)).toBe((await bdos(Call.diskParameters)).hl);
  expect((await bios(Vector.translate, 7, memory.readWord(header))).hl).toBe(7);

  await bios(Vector.home);
  await bios(Vector.setSector, 0);
  expect((await bios(Vector.read)).a).toBe(0);
  memory.write(DMA + 1, Buffer.from("Y"));
  expect((await bios(Vector.write)).a).toBe(0);
  expect(disk.names()).toContain("Y.DAT");

  await bdos(Call.open, name("Y.DAT"));
  await bdos(Call.readSequential, FCB);
  await bios(Vector.setTrack, 1);
  await bios(Vector.setSector, 1);
  memory.fill(DMA, 128, 0x77);
  await bios(Vector.write);
  memory.fill(DMA, 128, 0);
  await bdos(Call.readSequential, FCB);
  expect(memory.readByte(DMA)).toBe(0x77);

  await bios(Vector.setTrack, 128);
  expect((await bios(Vector.read)).a).toBe(1);
});

test("a patched console vector sees the CCP's output, and outlasts a warm boot", async () => {
  const { terminal, type } = await startCpm();
  const { memory } = terminal;
  const original = memory.readWord(targetOf(Vector.consoleOutput));
  memory.write(HOOK, z80(` ld a, c\n cp 62\n jp nz, ${original}\n ld c, 37\n jp ${original}`));
  memory.writeWord(targetOf(Vector.consoleOutput), HOOK);
  expect(await type("")).toContain("A%");
  expect(await terminal.press("\x03")).toBe("^C\r\nA%");
});

test("a patched read vector sees the BDOS's reads", async () => {
  const { terminal, type } = await startCpm({ "A.TXT": "hello\n" });
  const { memory } = terminal;
  const original = memory.readWord(targetOf(Vector.read));
  memory.write(HOOK, z80(` ld hl, 3000h\n inc (hl)\n jp ${original}`));
  memory.writeWord(targetOf(Vector.read), HOOK);
  expect(await type("TYPE A.TXT")).toContain("hello");
  expect(memory.readByte(0x3000)).toBe(4);
});

// Drive M: of 16 tracks of 8 records, at 8000H, with one of them reserved.
const RAM_DISK = `
        ld hl, 8000h
        ld de, 8001h
        ld bc, 3FFFh
        ld (hl), 0E5h
        ldir
        ld hl, select
        ld de, 0E21Ch
        ld ix, old
        ld b, 6
patch:  ld a, (de)
        ld (ix+1), a
        ld a, l
        ld (de), a
        inc de
        ld a, (de)
        ld (ix+2), a
        ld a, h
        ld (de), a
        inc de
        inc de
        inc hl
        inc hl
        inc hl
        inc ix
        inc ix
        inc ix
        djnz patch
        ret
        org 4000h
select: jp select1
        jp track1
        jp sector1
        jp dma1
        jp read1
        jp write1
old:    jp 0
old_track: jp 0
old_sector: jp 0
old_dma: jp 0
old_read: jp 0
old_write: jp 0
select1: ld a, c
        ld (drive), a
        cp 12
        jp nz, old
        ld hl, header
        ret
track1: ld (track), bc
        jp old_track
sector1: ld (sector), bc
        jp old_sector
dma1:   ld (buffer), bc
        jp old_dma
read1:  call locate
        jp nz, old_read
        ldir
        ret
write1: call locate
        jp nz, old_write
        ex de, hl
        ldir
        ret
locate: ld a, (drive)
        sub 12
        ret nz
        ld hl, (track)
        add hl, hl
        add hl, hl
        add hl, hl
        ld de, (sector)
        add hl, de
        ld b, 7
times:  add hl, hl
        djnz times
        set 7, h
        ld de, (buffer)
        ld bc, 128
        xor a
        ret
drive:  db 0
track:  dw 0
sector: dw 0
buffer: dw 0
header: dw 0, 0, 0, 0, 0, block, 0, vector
block:  dw 8
        db 3, 7, 0
        dw 14, 31
        db 80h, 0
        dw 0, 1
vector: db 0, 0`;

test("a program can add a drive by patching the disk vectors", async () => {
  const { type, disk, terminal } = await startCpm({
    "RAMDISK.COM": RAM_DISK,
    "X.DAT": pattern(3072),
  });
  await type("RAMDISK");
  await type("PIP M:=X.DAT");
  expect(Buffer.from(terminal.memory.read(0x8800, 3072))).toEqual(pattern(3072));
  expect(await type("STAT M:")).toContain("Bytes Remaining On M: 11k");
  await type("PIP Y.DAT=M:X.DAT");
  expect(disk.bytes("Y.DAT")).toEqual(pattern(3072));
});

test("LST: and Control-P reach the master's printer, and a warm boot ends the job", async () => {
  const { type, terminal, system } = await startCpm({ "A.TXT": "a\tb\n" });
  await type("PIP PRN:=A.TXT");
  await type("\x10DIR");
  await terminal.press("\x03");
  await expect
    .poll(() => printedTexts(system, 129))
    .toEqual(["\f     1: a       b\r\n", "DIR\r\r\nA: A        TXT\r\nA>^C"]);
});

test("the IOBYTE chooses among the overlay's devices", async () => {
  const { type, terminal } = await startCpm({ "A.TXT": "listed\n" });
  terminal.memory.writeByte(0xef4d, 3);
  await type("STAT LST:=LPT:");
  expect(terminal.memory.readByte(3)).toBe(0x80);
  expect(await type("PIP LST:=A.TXT")).toContain("listed");
});
