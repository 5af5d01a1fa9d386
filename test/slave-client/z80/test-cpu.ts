// A Z80 on a bench: it assembles a program, runs it and records its port traffic.
import { Asm } from "z80-asm";
import { createCpu, Flag } from "#slave-client/z80/index";

export const ORIGIN = 0x0100;
export const STACK = 0x8000;

/** Statements are separated by " / ". */
export function assemble(source: string, origin = ORIGIN) {
  const lines = [`org ${origin}`, ...source.split(" / ")].map((line) => ` ${line}`);
  const { assembledLines } = new Asm(() => lines).assembleFile("test.asm");
  const faulty = assembledLines.find((line) => line.error);
  if (faulty) {
    throw new Error(`${faulty.line}: ${faulty.error}`);
  }
  return assembledLines.flatMap((line) => line.binary);
}

const FLAG_LETTERS = {
  S: Flag.sign,
  Z: Flag.zero,
  Y: Flag.y,
  H: Flag.halfCarry,
  X: Flag.x,
  P: Flag.parity,
  N: Flag.subtract,
  C: Flag.carry,
};

/** F with the named flags set, from "SZYHXPNC". */
export function flags(letters: string) {
  return [...letters].reduce((all, letter) => all | FLAG_LETTERS[letter], 0);
}

/** Replace a method of `hardware` to give the bench a device. */
export function testCpu(source: string, registers = {}) {
  const ports = [];
  const hardware = {
    readPort(port) {
      ports.push(["in", port]);
      return 0x80;
    },
    writePort(port, value) {
      ports.push(["out", port, value]);
    },
    acknowledgeInterrupt: () => 0xff,
  };
  const cpu = createCpu(hardware);
  Object.assign(cpu.registers, { af: 0, sp: STACK, pc: ORIGIN }, registers);
  cpu.memory.write(cpu.registers.pc, assemble(source, cpu.registers.pc));

  function step(count = 1) {
    for (let done = 0; done < count; done++) {
      cpu.run(1);
    }
  }

  return { cpu, registers: cpu.registers, memory: cpu.memory, hardware, ports, step };
}
