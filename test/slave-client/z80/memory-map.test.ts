import fc from "fast-check";
import { expect, test } from "vitest";
import { createCpu } from "#slave-client/z80/index";
import { testCpu } from "./test-cpu.ts";

const NO_DEVICES = { readPort: () => 0xff, writePort: () => {}, acknowledgeInterrupt: () => 0xff };
const REGISTERS = ["af", "bc", "de", "hl", "ix", "iy", "sp", "pc", "r", "alternateAf"];

test("only the mapped pages reach the device, until a reset", () => {
  const { cpu, registers, memory } = testCpu(
    "ld hl,(38FFh) / ld a,7 / ld (0010h),a / ld (3800h),a / halt",
  );
  const writes = [];
  memory.writeByte(0x3900, 0x12);
  cpu.mapMemory({
    readsPage: (address) => address === 0x3800,
    writesPage: (address) => address === 0,
    read: (address) => address - 0x3801,
    write: (address, value) => writes.push([address, value]),
  });
  cpu.run(1000);
  expect(registers.hl).toBe(0x12fe);
  expect(writes).toEqual([[0x10, 7]]);
  expect([memory.readByte(0x10), memory.readByte(0x3800)]).toEqual([0, 7]);

  cpu.reset();
  registers.pc = 0x100;
  cpu.run(1000);
  expect([registers.hl, memory.readByte(0x10)]).toEqual([0x1200, 7]);
});

test("any code runs the same from a mapped copy of memory as from RAM", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 251, maxLength: 251 }), (pattern) => {
      const bytes = Uint8Array.from({ length: 0x10000 }, (_, at) => pattern[at % pattern.length]);
      const [plain, mapped] = [createCpu(NO_DEVICES), createCpu(NO_DEVICES)];
      plain.memory.write(0, bytes);
      mapped.mapMemory({
        readsPage: () => true,
        writesPage: () => true,
        read: (address) => bytes[address],
        write: (address, value) => (bytes[address] = value),
      });
      const [expected, actual] = [plain, mapped].map((cpu) => [
        cpu.run(3000),
        cpu.tStates,
        REGISTERS.map((name) => cpu.registers[name]),
      ]);
      expect(actual).toEqual(expected);
      expect(Buffer.compare(bytes, plain.memory.bytes)).toBe(0);
    }),
    { numRuns: 60 },
  );
});
