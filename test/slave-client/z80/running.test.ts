import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TRAP_OPCODE } from "#slave-client/z80/index";
import { ORIGIN, testCpu } from "./test-cpu.ts";

const TRAP = `db ${TRAP_OPCODE.join(",")}`;
const REGISTERS =
  "af bc de hl ix iy sp pc alternateAf alternateBc alternateDe alternateHl i r iff1 iff2".split(
    " ",
  );

describe("budgets", () => {
  test.each([
    [1, 12],
    [12, 12],
    [12.5, 24],
    [1_000_001, 1_000_008],
  ])("a budget of %d ends at the first whole instruction, after %d", (budget, spent) => {
    const { cpu } = testCpu("jr $");
    expect(cpu.run(budget)).toBe("budget");
    expect(cpu.tStates).toBe(spent);
  });

  test.each([0, -1, NaN, Infinity, 2 ** 30 + 1])("a budget of %d is refused", (budget) => {
    expect(() => testCpu("nop").cpu.run(budget)).toThrow(/budget is from 1 to/);
  });

  test("memory full of prefixes does not outlast the budget", () => {
    const { cpu, memory } = testCpu("nop");
    memory.fill(0, 0x10000, 0xdd);
    expect(cpu.run(1000)).toBe("budget");
    expect(cpu.tStates).toBe(1000);
  });

  test("random code ends the same in one run as an instruction at a time", () => {
    function outcome(code, interrupting, budget) {
      const { cpu, registers, memory, ports } = testCpu("nop");
      for (let address = 0; address < 0x10000; address += code.length) {
        memory.write(address, code);
      }
      cpu.setInterruptLine(interrupting);
      const end = 5000;
      let reason;
      while (cpu.tStates < end && reason !== "halt") {
        reason = cpu.run(Math.min(budget, end - cpu.tStates));
      }
      const values = REGISTERS.map((name) => registers[name]);
      return {
        values,
        ports,
        tStates: cpu.tStates,
        memory: Buffer.from(memory.bytes).toString("latin1"),
      };
    }

    const programs = fc.uint8Array({ minLength: 200, maxLength: 300 });
    fc.assert(
      fc.property(fc.noBias(programs), fc.boolean(), (code, interrupting) => {
        expect(outcome(code, interrupting, Infinity)).toEqual(outcome(code, interrupting, 1));
      }),
    );
  });
});

describe("stops", () => {
  test("a trap stops just past itself, and the run can go on with other registers", () => {
    const { cpu, registers } = testCpu(`ld a,5 / ${TRAP} / inc a / ${TRAP}`);
    expect(cpu.run(2 ** 30)).toBe("trap");
    expect(registers).toMatchObject({ a: 5, pc: ORIGIN + 4 });
    expect(cpu.tStates).toBe(7 + 8);
    registers.a = 9;
    expect(cpu.run(1000)).toBe("trap");
    expect(registers.a).toBe(10);
  });

  test("a trap that spends the last of the budget is reported, and only once", () => {
    const { cpu } = testCpu(TRAP);
    expect(cpu.run(1)).toBe("trap");
    expect(cpu.run(1)).toBe("budget");
  });

  test("a halted CPU spends no time, and runs again when PC is set", () => {
    const { cpu, registers } = testCpu(`halt / ${TRAP}`);
    expect(cpu.run(1)).toBe("halt");
    expect(cpu.run(1000)).toBe("halt");
    expect(cpu.tStates).toBe(4);
    registers.pc = ORIGIN + 1;
    expect(cpu.run(1000)).toBe("trap");
  });

  test.each([
    ["in a,(0)", 11],
    ["out (0),a", 11],
    ["db 0ddh / out (0),a", 15],
    ["in a,(c)", 12],
    ["otir", 21],
  ])("requestStop ends the run after %s", (source, tStates) => {
    const { cpu, hardware } = testCpu(source);
    hardware.readPort = hardware.writePort = () => {
      cpu.requestStop();
      return 0;
    };
    expect(cpu.run(1_000_000)).toBe("budget");
    expect(cpu.tStates).toBe(tStates);
  });

  test("requestStop between runs does not cut the next one short", () => {
    const { cpu } = testCpu("nop");
    cpu.requestStop();
    cpu.run(40);
    expect(cpu.tStates).toBe(40);
  });

  test("a port handler sees the time at the end of its instruction", () => {
    const { cpu, hardware } = testCpu("nop / out (0),a / out (c),a / halt");
    const times = [];
    hardware.writePort = () => times.push(cpu.tStates);
    cpu.run(1000);
    expect(times).toEqual([15, 27]);
  });

  test("a port handler's error reaches the caller, and the CPU can run again", () => {
    const { cpu, registers, hardware } = testCpu("inc b / out (0),a / inc b / halt");
    hardware.writePort = () => {
      throw new Error("no paper");
    };
    expect(() => cpu.run(1000)).toThrow("no paper");
    expect(cpu.run(1000)).toBe("halt");
    expect(registers.b).toBe(2);
    expect(cpu.tStates).toBe(4 + 11 + 4 + 4);
  });
});

describe("from outside", () => {
  test("reset starts again at 0 with interrupts off, and keeps memory and time", () => {
    const { cpu, registers, memory } = testCpu("im 2 / ei / halt", { i: 1 });
    cpu.run(1000);
    cpu.triggerNmi();
    cpu.reset();
    expect(registers).toMatchObject({ pc: 0, i: 0, r: 0, iff1: 0, iff2: 0, interruptMode: 0 });
    expect(memory.readByte(ORIGIN)).toBe(0xed);
    expect(cpu.run(4)).toBe("budget");
    expect(registers.pc).toBe(1);
    expect(cpu.tStates).toBe(16 + 4);
  });

  test("registers and port input are cut to size", () => {
    const { registers, hardware, step } = testCpu("in a,(0)");
    Object.assign(registers, { bc: -1, d: 0x112, e: 0x134, r: 0x1ff, sp: 0x10002 });
    expect(registers).toMatchObject({ b: 0xff, c: 0xff, de: 0x1234, r: 0xff, sp: 2 });
    hardware.readPort = () => -2;
    step();
    expect(registers.af).toBe(0xfe00);
  });

  test("memory wraps, and reads are copies", () => {
    const { memory } = testCpu("nop");
    memory.write(0xfffe, [1, 2, 3]);
    const copy = memory.read(-2, 3);
    memory.fill(0xffff, 2, 9);
    expect([...copy]).toEqual([1, 2, 3]);
    expect(memory.readWord(0xffff)).toBe(0x0909);
    memory.writeWord(0xffff, 0x1234);
    expect([memory.bytes[0xffff], memory.bytes[0], memory.bytes.length]).toEqual([
      0x34, 0x12, 0x10000,
    ]);
  });

  test("memory can be written from an overlapping view of itself", () => {
    const { memory } = testCpu("db 1,2,3");
    memory.write(ORIGIN + 1, memory.bytes.subarray(ORIGIN, ORIGIN + 3));
    expect([...memory.read(ORIGIN, 4)]).toEqual([1, 1, 2, 3]);
  });

  test("CPUs share nothing", () => {
    const first = testCpu("ld (hl),1 / inc b / out (0),a");
    const second = testCpu("nop");
    first.step(3);
    expect([first.memory.readByte(0), first.registers.b, first.ports.length]).toEqual([1, 1, 1]);
    expect([second.memory.readByte(0), second.registers.b, second.ports.length]).toEqual([0, 0, 0]);
  });
});
