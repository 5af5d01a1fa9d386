import { describe, expect, test, vi } from "vitest";
import { assemble, flags, ORIGIN, STACK, testCpu } from "./test-cpu.ts";

const MODE_1_HANDLER = 0x38;
const NMI_HANDLER = 0x66;
const ENABLED = { iff1: 1, iff2: 1, interruptMode: 1 };

/** Both handlers halt, so a long run ends as soon as an interrupt is accepted. */
function withHandlers(source: string, registers = {}) {
  const bench = testCpu(source, registers);
  bench.memory.write(MODE_1_HANDLER, assemble("halt"));
  bench.memory.write(NMI_HANDLER, assemble("halt"));
  return { ...bench, returnAddress: () => bench.memory.readWord(STACK - 2) };
}

describe("maskable interrupts", () => {
  test.each([
    { interruptMode: 0, dataBus: 0xd7, handler: 0x10, tStates: 13 },
    { interruptMode: 1, dataBus: 0xd7, handler: MODE_1_HANDLER, tStates: 13 },
    { interruptMode: 2, dataBus: 0xff, handler: 0x1234, tStates: 19 },
  ])("mode $interruptMode calls its handler", ({ interruptMode, dataBus, handler, tStates }) => {
    const { cpu, registers, memory, hardware, step, returnAddress } = withHandlers("nop", {
      ...ENABLED,
      interruptMode,
      i: 0x40,
    });
    memory.writeWord(0x40ff, 0x1234);
    hardware.acknowledgeInterrupt = vi.fn(() => dataBus);
    cpu.setInterruptLine(true);
    step();
    expect(registers).toMatchObject({ pc: handler, sp: STACK - 2, iff1: 0, iff2: 0, r: 1 });
    expect(returnAddress()).toBe(ORIGIN);
    expect(cpu.tStates).toBe(tStates);
    expect(hardware.acknowledgeInterrupt).toHaveBeenCalledOnce();
  });

  test("mode 0 runs any one-byte instruction without moving PC", () => {
    const { cpu, registers, hardware, step } = testCpu("nop", { ...ENABLED, interruptMode: 0 });
    hardware.acknowledgeInterrupt = () => assemble("inc b")[0];
    cpu.setInterruptLine(true);
    step();
    expect(registers).toMatchObject({ b: 1, pc: ORIGIN, sp: STACK });
    expect(cpu.tStates).toBe(6);
  });

  test("IM selects the mode", () => {
    const { registers, step } = testCpu("im 2 / im 1 / im 0");
    for (const mode of [2, 1, 0]) {
      step();
      expect(registers.interruptMode).toBe(mode);
    }
  });

  test.each([1, 1000])("one instruction follows the last EI, with budgets of %i", (budget) => {
    const { cpu, returnAddress } = withHandlers("nop / ei / ei / nop / jr $", { interruptMode: 1 });
    cpu.setInterruptLine(true);
    for (let runs = 0; runs < 10; runs++) {
      cpu.run(budget);
    }
    expect(returnAddress()).toBe(ORIGIN + 4);
  });

  test("EI then DI lets none in", () => {
    const { cpu, registers } = withHandlers("ei / di / halt", { interruptMode: 1 });
    cpu.setInterruptLine(true);
    expect(cpu.run(1000)).toBe("halt");
    expect(registers).toMatchObject({ pc: ORIGIN + 3, sp: STACK });
  });

  test("a line that has dropped is forgotten", () => {
    const { cpu, registers } = withHandlers("halt", ENABLED);
    cpu.setInterruptLine(true);
    cpu.setInterruptLine(false);
    cpu.run(1000);
    expect(registers.pc).toBe(ORIGIN + 1);
  });

  test("a port handler's interrupt comes right after its instruction", () => {
    const { cpu, hardware, returnAddress } = withHandlers("out (0),a / nop / jr $", ENABLED);
    hardware.writePort = () => cpu.setInterruptLine(true);
    expect(cpu.run(1000)).toBe("halt");
    expect(returnAddress()).toBe(ORIGIN + 2);
    expect(cpu.tStates).toBe(11 + 13 + 4);
  });

  test("an interrupted LDIR goes on where it was", () => {
    const copy = { hl: 0x4000, de: 0x5000, bc: 3 };
    const { cpu, registers, memory, hardware, step } = testCpu("ldir / halt", {
      ...ENABLED,
      ...copy,
    });
    memory.write(0x4000, [1, 2, 3]);
    memory.write(MODE_1_HANDLER, assemble("ld a,c / ei / reti"));
    hardware.acknowledgeInterrupt = () => {
      cpu.setInterruptLine(false);
      return 0xff;
    };
    step();
    cpu.setInterruptLine(true);
    expect(cpu.run(1000)).toBe("halt");
    expect(registers.a).toBe(2);
    expect([...memory.read(0x5000, 4)]).toEqual([1, 2, 3, 0]);
  });

  test("one that follows LD A,I clears the parity flag", () => {
    const { cpu, registers, step } = withHandlers("ld a,i", ENABLED);
    step();
    expect(registers.f).toBe(flags("ZP"));
    cpu.setInterruptLine(true);
    step();
    expect(registers.f).toBe(flags("Z"));
  });
});

describe("the non-maskable interrupt", () => {
  test("comes before a maskable one, once, and keeps IFF2", () => {
    const { cpu, registers, step } = withHandlers("nop", ENABLED);
    cpu.setInterruptLine(true);
    cpu.triggerNmi();
    step();
    expect(registers).toMatchObject({ pc: NMI_HANDLER, iff1: 0, iff2: 1, r: 1 });
    expect(cpu.tStates).toBe(11);
    expect(cpu.run(1000)).toBe("halt");
    expect(registers.sp).toBe(STACK - 2);
  });

  test("does not wait after EI", () => {
    const { cpu, registers, step } = withHandlers("ei");
    step();
    cpu.triggerNmi();
    step();
    expect(registers.pc).toBe(NMI_HANDLER);
  });

  test("RETN enables interrupts again, from the next instruction's end", () => {
    const { cpu, registers, memory, returnAddress } = withHandlers("nop / jr $", ENABLED);
    memory.write(NMI_HANDLER, assemble("retn"));
    cpu.setInterruptLine(true);
    cpu.triggerNmi();
    expect(cpu.run(1000)).toBe("halt");
    expect(registers.pc).toBe(MODE_1_HANDLER + 1);
    expect(returnAddress()).toBe(ORIGIN + 1);
  });
});

describe.each([
  ["INT", (cpu) => cpu.setInterruptLine(true), MODE_1_HANDLER],
  ["NMI", (cpu) => cpu.triggerNmi(), NMI_HANDLER],
])("%s", (_, interrupt, handler) => {
  test("wakes a halted CPU, and returns past the HALT", () => {
    const { cpu, registers, returnAddress } = withHandlers("ei / halt", { interruptMode: 1 });
    expect(cpu.run(1000)).toBe("halt");
    interrupt(cpu);
    expect(cpu.run(1)).toBe("budget");
    expect(registers.pc).toBe(handler);
    expect(returnAddress()).toBe(ORIGIN + 2);
  });

  test("waits for the end of a chain of prefixes", () => {
    const { cpu, registers, step, returnAddress } = withHandlers("db 0ddh,0ddh / inc iy", ENABLED);
    step();
    interrupt(cpu);
    cpu.run(1000);
    expect(registers).toMatchObject({ iy: 1, pc: handler + 1 });
    expect(returnAddress()).toBe(ORIGIN + 4);
  });
});
