import { describe, expect, test } from "vitest";
import { disassemble } from "#slave-client/z80/index";
import { assemble, ORIGIN, testCpu } from "./test-cpu.ts";

describe("the disassembler", () => {
  test.each([
    ["3e ff", "LD A,0FFH", 2],
    ["22 34 12", "LD (1234H),HL", 3],
    ["10 fe", "DJNZ 0100H", 2],
    ["38 7f", "JR C,0181H", 2],
    ["ff", "RST 38H", 1],
    ["cb 36", "SLL (HL)", 2],
    ["ed 73 00 c0", "LD (0C000H),SP", 4],
    ["ed fe", "TRAP", 2],
    ["dd 36 80 05", "LD (IX-80H),05H", 4],
    ["fd 66 01", "LD H,(IY+01H)", 3],
    ["fd 65", "LD IYH,IYL", 2],
    ["dd cb 05 7e", "BIT 7,(IX+05H)", 4],
    ["fd cb fe 80", "RES 0,(IY-02H),B", 4],
    ["dd fd 23", "NOP", 1],
  ])("%s is %s", (bytes, text, length) => {
    const { memory } = testCpu("nop");
    memory.write(ORIGIN, Buffer.from(bytes.replaceAll(" ", ""), "hex"));
    expect(disassemble(memory, ORIGIN)).toEqual({ text, length });
  });

  test("wraps at FFFFH", () => {
    const { memory } = testCpu("nop");
    memory.write(0xffff, [0x18, 0x01]);
    expect(disassemble(memory, 0xffff)).toEqual({ text: "JR 0002H", length: 2 });
  });

  test.each([[[]], [[0xcb]], [[0xed]], [[0xdd]], [[0xfd]], [[0xdd, 0xcb, 1]], [[0xfd, 0xcb, 1]]])(
    "after %j, every length is as far as the CPU goes",
    (prefix) => {
      const { cpu, registers, memory } = testCpu("nop");
      for (let opcode = 0; opcode < 256; opcode++) {
        memory.write(ORIGIN, [...prefix, opcode, 0, 0, 0]);
        Object.assign(registers, { pc: ORIGIN, bc: 0 });
        const { text, length } = disassemble(memory, ORIGIN);
        cpu.step();
        expect(text).not.toContain("{");
        if (!/^(JP|CALL|RET|RST|(LD|CP|IN|OT)[ID]R)/.test(text)) {
          expect(length, text).toBe(registers.pc - ORIGIN);
        }
      }
    },
  );
});

describe("breakpoints", () => {
  const LOOP = "inc a / inc b / jr $-2";

  test("stop before their instruction, each time round, and leave memory alone", () => {
    const { cpu, registers, memory } = testCpu(LOOP);
    cpu.setBreakpoints([ORIGIN + 1]);
    for (const round of [1, 2, 3]) {
      expect(cpu.run(1000)).toBe("breakpoint");
      expect(registers).toMatchObject({ pc: ORIGIN + 1, a: round, b: round - 1 });
    }
    expect([...memory.read(ORIGIN, 4)]).toEqual(assemble(LOOP));
    cpu.setBreakpoints([]);
    expect(cpu.run(1000)).toBe("budget");
  });

  test("one that a budget ends at, or that PC is moved to, still stops", () => {
    const { cpu, registers } = testCpu(LOOP);
    cpu.setBreakpoints([ORIGIN + 1, ORIGIN + 2]);
    expect(cpu.run(4)).toBe("budget");
    expect(cpu.run(4)).toBe("breakpoint");
    registers.pc = ORIGIN + 2;
    expect(cpu.run(4)).toBe("breakpoint");
    expect(cpu.tStates).toBe(4);
  });

  test("stop in the shadow of EI and at the start of a handler", () => {
    const { cpu, registers } = testCpu("ei / nop / nop", { interruptMode: 1 });
    cpu.setBreakpoints([ORIGIN + 1, ORIGIN + 2, 0x38]);
    cpu.setInterruptLine(true);
    for (const address of [ORIGIN + 1, 0x38]) {
      expect(cpu.run(1000)).toBe("breakpoint");
      expect(registers.pc).toBe(address);
    }
  });

  test("a step ignores them, and the run after it does not stop at once", () => {
    const { cpu, registers } = testCpu(LOOP);
    cpu.setBreakpoints([ORIGIN, ORIGIN + 1]);
    expect(cpu.step()).toBe("budget");
    expect(registers.pc).toBe(ORIGIN + 1);
    expect(cpu.run(1000)).toBe("breakpoint");
    expect(registers).toMatchObject({ pc: ORIGIN, a: 1, b: 1 });
  });

  test("a step reports a trap and a halt", () => {
    const { cpu } = testCpu("db 0edh,0feh / halt");
    expect([cpu.step(), cpu.step()]).toEqual(["trap", "halt"]);
  });
});
