// Runs a CP/M program that only prints, on a Z80 with nothing around it. For Node and browsers.
import { createCpu, TRAP_OPCODE } from "#slave-client/z80/index";

const Opcode = { halt: 0x76, jump: 0xc3, return: 0xc9 };
const Address = { warmBoot: 0, call: 5, program: 0x100, system: 0xf000 };
const PRINT_CHARACTER = 2;
const STRING_END = "$".charCodeAt(0);
/** As the board gives at full speed. */
const BUDGET = 1_000_000;

export function runBare(program: ArrayLike<number>): string {
  const cpu = createCpu({ readPort: () => 0, writePort() {}, acknowledgeInterrupt: () => 0 });
  const { memory, registers } = cpu;
  memory.write(Address.warmBoot, [Opcode.halt]);
  memory.write(Address.call, [Opcode.jump]);
  memory.writeWord(Address.call + 1, Address.system);
  memory.write(Address.system, [...TRAP_OPCODE, Opcode.return]);
  memory.write(Address.program, Uint8Array.from(program));
  registers.pc = Address.program;

  const printed: number[] = [];
  for (let reason: string | undefined; reason !== "halt";) {
    reason = cpu.run(BUDGET);
    if (reason === "trap" && registers.c === PRINT_CHARACTER) {
      printed.push(registers.e);
    } else if (reason === "trap") {
      const end = memory.bytes.indexOf(STRING_END, registers.de);
      printed.push(...memory.bytes.subarray(registers.de, end));
    }
  }
  return String.fromCharCode(...printed);
}
