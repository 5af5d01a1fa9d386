import { describe, expect, test } from "vitest";
import { flags, ORIGIN, STACK, testCpu } from "./test-cpu.ts";

const DATA = 0x4000;

/** A row is one instruction, the state before it, what is expected after it, and its T-states. */
function checkRows(rows) {
  test.each(rows)("%s with %j", (source, before, after, tStates) => {
    const { bytes: bytesBefore = {}, ...registersBefore } = before;
    const { bytes: bytesAfter = {}, ports: portsAfter = [], ...registersAfter } = after;
    const { cpu, registers, memory, ports, step } = testCpu(source, registersBefore);
    for (const [address, value] of Object.entries(bytesBefore)) {
      memory.writeByte(Number(address), value);
    }
    step();
    for (const [name, value] of Object.entries(registersAfter)) {
      expect(registers[name], name).toBe(value);
    }
    for (const [address, value] of Object.entries(bytesAfter)) {
      expect(memory.readByte(Number(address)), `byte ${address}`).toBe(value);
    }
    expect(ports).toEqual(portsAfter);
    expect(cpu.tStates).toBe(tStates);
  });
}

function byte(address: number, value: number) {
  return { bytes: { [address]: value } };
}

function word(address: number, value: number) {
  return { bytes: { [address]: value & 0xff, [(address + 1) & 0xffff]: value >> 8 } };
}

describe("loads and exchanges", () => {
  checkRows([
    ["ld b,l", { bc: 0x1122, hl: 0x3344 }, { bc: 0x4422, pc: ORIGIN + 1 }, 4],
    ["ld e,5", { de: 0x1122 }, { de: 0x1105, pc: ORIGIN + 2 }, 7],
    ["ld (hl),9", { hl: DATA }, byte(DATA, 9), 10],
    ["ld a,(de)", { de: DATA, ...byte(DATA, 7) }, { a: 7 }, 7],
    ["ld (4000h),a", { a: 7 }, byte(DATA, 7), 13],
    ["ld hl,(4000h)", word(DATA, 0x1234), { hl: 0x1234 }, 16],
    ["ld (4000h),sp", {}, word(DATA, STACK), 20],
    ["push af", { af: 0x1234 }, { sp: STACK - 2, ...word(STACK - 2, 0x1234) }, 11],
    ["pop bc", word(STACK, 0x1234), { bc: 0x1234, sp: STACK + 2 }, 10],
    ["ex de,hl", { de: 1, hl: 2 }, { de: 2, hl: 1 }, 4],
    ["ex af,af'", { af: 0x0102, alternateAf: 0x0304 }, { af: 0x0304, alternateAf: 0x0102 }, 4],
    ["exx", { bc: 1, de: 2, alternateHl: 3 }, { alternateBc: 1, alternateDe: 2, hl: 3 }, 4],
    ["ex (sp),hl", { hl: 1, ...word(STACK, 2) }, { hl: 2, ...word(STACK, 1) }, 19],
    ["ld a,i", { i: 0x80, iff2: 1, f: flags("C") }, { a: 0x80, f: flags("SPC") }, 9],
  ]);
});

describe("arithmetic", () => {
  checkRows([
    ["add a,b", { a: 0x7f, b: 1 }, { a: 0x80, f: flags("SHP") }, 4],
    ["adc a,0", { a: 0xff, f: flags("C") }, { a: 0, f: flags("ZHC") }, 7],
    ["sub (hl)", { a: 0x80, hl: DATA, ...byte(DATA, 1) }, { a: 0x7f, f: flags("YHXPN") }, 7],
    ["sbc a,a", { f: flags("C") }, { a: 0xff, f: flags("SYHXNC") }, 4],
    ["and 0fh", { a: 0xf3 }, { a: 3, f: flags("HP") }, 7],
    ["xor a", { a: 5, f: flags("C") }, { a: 0, f: flags("ZP") }, 4],
    ["or c", { a: 0x20, c: 0x88 }, { a: 0xa8, f: flags("SYX") }, 4],
    // CP takes Y and X from its operand, not from the difference.
    ["cp 28h", { a: 0x28 }, { a: 0x28, f: flags("ZYXN") }, 7],
    [
      "inc (hl)",
      { hl: DATA, f: flags("C"), ...byte(DATA, 0x7f) },
      { f: flags("SHPC"), ...byte(DATA, 0x80) },
      11,
    ],
    ["dec c", { bc: 0x0100 }, { bc: 0x01ff, f: flags("SYHXN") }, 4],
    ["neg", { a: 0x80 }, { a: 0x80, f: flags("SPNC") }, 8],
    ["cpl", { a: 0xd7 }, { a: 0x28, f: flags("YHXN") }, 4],
    ["daa", { a: 0x9a }, { a: 0, f: flags("ZHPC") }, 4],
    ["daa", { a: 0x0f, f: flags("HN") }, { a: 9, f: flags("XPN") }, 4],
    ["ccf", { f: flags("ZC") }, { f: flags("ZH") }, 4],
    ["dec de", {}, { de: 0xffff, f: 0 }, 6],
    ["add hl,bc", { hl: 0xf800, bc: 0x0800, f: flags("S") }, { hl: 0, f: flags("SHC") }, 11],
    ["adc hl,de", { hl: 0x7fff, f: flags("C") }, { hl: 0x8000, f: flags("SHP") }, 15],
    ["sbc hl,de", { hl: 0x0101, de: 0x0100, f: flags("C") }, { hl: 0, f: flags("ZN") }, 15],
  ]);
});

describe("shifts and bits", () => {
  checkRows([
    ["rlca", { a: 0x81, f: flags("Z") }, { a: 3, f: flags("ZC") }, 4],
    ["rra", { a: 1 }, { a: 0, f: flags("C") }, 4],
    ["rrc b", { b: 1 }, { b: 0x80, f: flags("SC") }, 8],
    ["rl c", { c: 0x80, f: flags("C") }, { c: 1, f: flags("C") }, 8],
    ["sla d", { d: 0x80 }, { d: 0, f: flags("ZPC") }, 8],
    ["sra (hl)", { hl: DATA, ...byte(DATA, 0x81) }, { f: flags("SPC"), ...byte(DATA, 0xc0) }, 15],
    ["db 0cbh,33h ; sll e", { e: 1 }, { e: 3, f: flags("P") }, 8],
    ["srl a", { a: 0x80 }, { a: 0x40, f: 0 }, 8],
    ["bit 7,h", { h: 0x80 }, { f: flags("SH") }, 8],
    ["bit 0,l", { l: 0x28 }, { f: flags("ZYHXP") }, 8],
    ["set 3,b", {}, { b: 8, f: 0 }, 8],
    ["res 0,(hl)", { hl: DATA, ...byte(DATA, 3) }, byte(DATA, 2), 15],
    ["rld", { a: 0x12, hl: DATA, ...byte(DATA, 0x34) }, { a: 0x13, ...byte(DATA, 0x42) }, 18],
    ["rrd", { a: 0x12, hl: DATA, ...byte(DATA, 0x34) }, { a: 0x14, ...byte(DATA, 0x23) }, 18],
  ]);
});

describe("jumps, calls and returns", () => {
  checkRows([
    ["jp 1234h", {}, { pc: 0x1234 }, 10],
    ["jp pe,1234h", {}, { pc: ORIGIN + 3 }, 10],
    ["jp m,1234h", { f: flags("S") }, { pc: 0x1234 }, 10],
    ["jp (hl)", { hl: 0x1234 }, { pc: 0x1234 }, 4],
    ["jr $-126", {}, { pc: ORIGIN - 126 }, 12],
    ["jr nc,$+129", {}, { pc: ORIGIN + 129 }, 12],
    ["jr z,$", {}, { pc: ORIGIN + 2 }, 7],
    ["djnz $", { b: 0 }, { b: 0xff, pc: ORIGIN }, 13],
    ["djnz $", { b: 1 }, { b: 0, pc: ORIGIN + 2 }, 8],
    ["call nz,1234h", {}, { pc: 0x1234, ...word(STACK - 2, ORIGIN + 3) }, 17],
    ["call c,1234h", {}, { pc: ORIGIN + 3, sp: STACK }, 10],
    ["rst 28h", {}, { pc: 0x28, ...word(STACK - 2, ORIGIN + 1) }, 11],
    ["ret", word(STACK, 0x1234), { pc: 0x1234, sp: STACK + 2 }, 10],
    ["ret po", word(STACK, 0x1234), { pc: 0x1234 }, 11],
    ["ret z", {}, { pc: ORIGIN + 1 }, 5],
  ]);
});

describe("index registers", () => {
  checkRows([
    ["ld h,(ix+-1)", { ix: DATA + 1, ...byte(DATA, 7) }, { h: 7, ix: DATA + 1 }, 19],
    ["ld (iy+2),9", { iy: DATA - 2 }, { pc: ORIGIN + 4, ...byte(DATA, 9) }, 19],
    ["inc (ix+0)", { ix: DATA }, byte(DATA, 1), 23],
    ["db 0ddh / jp (hl)", { ix: 0x1234 }, { pc: 0x1234 }, 8],
    ["add iy,iy", { iy: 3, ix: 1, hl: 1 }, { iy: 6, ix: 1, hl: 1 }, 15],
    ["ld ixh,ixl", { ix: 0x1234 }, { ix: 0x3434, hl: 0 }, 8],
    ["set 1,(iy+1)", { iy: DATA - 1 }, { r: 2, ...byte(DATA, 2) }, 23],
    [
      "db 0ddh,0cbh,0,0c4h ; set 0,(ix+0),h",
      { ix: DATA },
      { h: 1, ix: DATA, ...byte(DATA, 1) },
      23,
    ],
    ["bit 0,(ix+1)", { ix: 0x27ff }, { f: flags("ZYHXP") }, 20],
    ["db 0ddh / ex de,hl", { de: 1, hl: 2, ix: 3 }, { de: 2, hl: 1, ix: 3 }, 8],
  ]);
});

describe("blocks", () => {
  const source = { hl: DATA, de: DATA + 8, ...byte(DATA, 2) };
  checkRows([
    [
      "ldi",
      { ...source, bc: 2 },
      { hl: DATA + 1, de: DATA + 9, bc: 1, f: flags("YP"), ...byte(DATA + 8, 2) },
      16,
    ],
    ["lddr", { ...source, bc: 0 }, { hl: DATA - 1, bc: 0xffff, pc: ORIGIN, f: flags("P") }, 21],
    ["ldir", { ...source, bc: 1 }, { pc: ORIGIN + 2, f: flags("Y") }, 16],
    ["cpir", { ...source, a: 2, bc: 5 }, { pc: ORIGIN + 2, bc: 4, f: flags("ZPN") }, 16],
    ["cpdr", { ...source, a: 3, bc: 5 }, { pc: ORIGIN, hl: DATA - 1, f: flags("PN") }, 21],
    [
      "ini",
      { hl: DATA, bc: 0x0190 },
      { b: 0, f: flags("ZHNC"), ports: [["in", 0x0190]], ...byte(DATA, 0x80) },
      16,
    ],
    [
      "otir",
      { ...source, bc: 0x0210 },
      { pc: ORIGIN, hl: DATA + 1, ports: [["out", 0x0110, 2]] },
      21,
    ],
  ]);
});

describe("ports", () => {
  checkRows([
    ["in a,(34h)", { a: 0x12 }, { a: 0x80, f: 0, ports: [["in", 0x1234]] }, 11],
    ["out (34h),a", { a: 0x12 }, { ports: [["out", 0x1234, 0x12]] }, 11],
    ["in d,(c)", { bc: 0x1234 }, { d: 0x80, f: flags("S"), ports: [["in", 0x1234]] }, 12],
    ["db 0edh,70h ; in f,(c)", {}, { a: 0, f: flags("S"), ports: [["in", 0]] }, 12],
    ["db 0edh,71h ; out (c),0", { a: 1, bc: 5 }, { ports: [["out", 5, 0]] }, 12],
  ]);
});

describe("wrapping at FFFFH", () => {
  checkRows([
    ["ld hl,1234h", { pc: 0xfffe }, { hl: 0x1234, pc: 1 }, 10],
    ["ld ix,1234h", { pc: 0xffff }, { ix: 0x1234, pc: 3 }, 14],
    ["ld de,(0ffffh)", word(0xffff, 0x1234), { de: 0x1234 }, 20],
    ["ld (0ffffh),hl", { hl: 0x1234 }, word(0xffff, 0x1234), 16],
    ["push bc", { sp: 1, bc: 0x1234 }, { sp: 0xffff, ...word(0xffff, 0x1234) }, 11],
    ["ret", { sp: 0xffff, ...word(0xffff, 0x1234) }, { pc: 0x1234, sp: 1 }, 10],
    ["ld a,(ix+1)", { ix: 0xffff, ...byte(0, 7) }, { a: 7 }, 19],
    ["ld (iy+-1),a", { a: 7 }, byte(0xffff, 7), 19],
    ["db 18h,0fch ; jr $-2", { pc: 0 }, { pc: 0xfffe }, 12],
    ["ldir", { pc: 0xffff, hl: 0xffff, de: DATA, bc: 2 }, { pc: 0xffff, hl: 0 }, 21],
  ]);
});

describe("hidden state", () => {
  test("BIT n,(HL) shows the high byte of WZ", () => {
    const { registers, step } = testCpu("ld a,(27ffh) / bit 0,(hl)", { hl: DATA });
    step(2);
    expect(registers.f).toBe(flags("ZYHXP"));
  });

  test.each([
    ["cp 28h / scf", "SC"],
    ["cp 28h / nop / scf", "SYXC"],
    ["cp 28h / push af / pop af / scf", "SYXC"],
  ])("SCF keeps Y and X unless they were just computed: %s", (source, letters) => {
    const { cpu, registers } = testCpu(`${source} / halt`);
    cpu.run(100);
    expect(registers.f).toBe(flags(letters));
  });

  test("R counts opcode fetches in seven bits and keeps its top bit", () => {
    const { registers, step } = testCpu("ld r,a / nop / rlc b / ld a,r", { a: 0xfe });
    step(4);
    expect(registers.a).toBe(0x83);
  });

  test("the last of several prefixes counts", () => {
    const { cpu, registers } = testCpu("db 0fdh,0ddh / ld iy,5 / db 0ddh / adc hl,hl / halt", {
      hl: 1,
    });
    cpu.run(100);
    expect(registers).toMatchObject({ ix: 0, iy: 5, hl: 2, r: 8 });
    expect(cpu.tStates).toBe(4 + 4 + 14 + 4 + 15 + 4);
  });

  test("an undefined ED opcode does nothing for 8 T-states", () => {
    const { cpu, registers } = testCpu("db 0edh,0,0edh,77h,0edh,0a4h,0edh,0ffh");
    expect(cpu.run(32)).toBe("budget");
    expect(registers).toMatchObject({ pc: ORIGIN + 8, r: 8, af: 0, sp: STACK });
  });
});
