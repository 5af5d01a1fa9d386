// Every test here runs a translating CPU beside one that only interprets, and compares all state.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Translator } from "#slave-client/z80/translator/translator";
import { WasmCpu } from "#slave-client/z80/wasm-cpu";
import { createEngine } from "#slave-client/z80/wasm/engine";
import { Slot } from "#slave-client/z80/wasm/layout";
import { assemble, ORIGIN, STACK } from "./test-cpu.ts";

const EAGER = { review: 1000, instruction: 0, crossing: 0 };
const BOOKKEEPING = ["remaining", "unspent", "codeChanged"];
const CPU_STATE = Object.entries(Slot).filter(([name]) => !BOOKKEEPING.includes(name));
const STOPPING_PORT = 1;
const INTERRUPTING_PORT = 2;

function createBench(prices) {
  const ports = [];
  function access(port, value) {
    ports.push(`${port} ${value} ${cpu.tStates}`);
    if ((port & 3) === STOPPING_PORT) {
      cpu.requestStop();
    } else if ((port & 3) === INTERRUPTING_PORT) {
      cpu.setInterruptLine(true);
    }
    return cpu.tStates;
  }
  const hardware = {
    readPort: access,
    writePort: access,
    acknowledgeInterrupt() {
      cpu.setInterruptLine(false);
      return 0xff;
    },
  };
  const engine = createEngine(hardware);
  const translator = prices && new Translator(engine, prices);
  const cpu = new WasmCpu(hardware, engine, translator);
  cpu.memory.write(0x38, assemble("ei / reti"));
  cpu.memory.write(0x66, assemble("retn"));
  Object.assign(cpu.registers, { pc: ORIGIN, sp: STACK, interruptMode: 1 });

  function run(budget) {
    const reason = cpu.run(budget);
    const state = CPU_STATE.map(([name, slot]) => `${name}=${engine.state[slot]}`).join(" ");
    return `${reason} after ${cpu.tStates}: ${state} ports: ${ports.splice(0).join()}`;
  }
  return { cpu, translator, run };
}

function createTwins(code, prices = {}) {
  const benches = [createBench({ ...EAGER, ...prices }), createBench(undefined)];
  const [translating, interpreting] = benches;
  const both = (action) => benches.forEach(({ cpu }) => action(cpu));
  both((cpu) => cpu.memory.write(ORIGIN, typeof code === "string" ? assemble(code) : code));

  /** Returns the share of the T-states that ran as translated code. */
  function run(budget, times = 1) {
    const { cpu, translator } = translating;
    const before = { all: cpu.tStates, translated: translator.translatedTStates };
    for (let count = 0; count < times; count++) {
      expect(translating.run(budget)).toBe(interpreting.run(budget));
    }
    expect(Buffer.compare(cpu.memory.bytes, interpreting.cpu.memory.bytes)).toBe(0);
    return (translator.translatedTStates - before.translated) / (cpu.tStates - before.all || 1);
  }
  return { run, both, cpu: translating.cpu, translator: translating.translator };
}

describe("hot code", () => {
  test.each([
    ["a loop", "inc hl / add a,l / djnz $-2 / jr $-4"],
    ["calls", "call nz,$+8 / inc a / inc bc / jp 100h / push af / pop de / ret c / ret"],
    ["a block move", "ld hl,0 / ld de,4000h / ld bc,300 / ldir / inc (ix+9) / jp 100h"],
    ["a jump into an operand", "inc a / jp pe,$+4 / ld bc,0c04h / jp 100h"],
    ["a computed jump", "ld hl,$+5 / jp (hl) / halt / rl (iy+3) / jp 100h"],
  ])("%s is translated, and every budget ends where it should", (_, source) => {
    const { run } = createTwins(source);
    run(5000, 10);
    for (let budget = 1; budget < 200; budget++) {
      run(budget);
    }
    expect(run(100_000)).toBeGreaterThan(0.99);
  });

  test("may run over the top of memory", () => {
    const { run, both } = createTwins("jp 0fffdh");
    both((cpu) => cpu.memory.write(0xfffd, assemble("inc a / ld bc,1234h / add hl,bc / jp 100h")));
    run(5000, 10);
    expect(run(100_000)).toBeGreaterThan(0.99);
  });

  test("stops at a breakpoint, and is as it was afterwards", () => {
    const { run, both, cpu } = createTwins("inc a / inc hl / jr $-2");
    run(5000, 4);
    both((each) => each.setBreakpoints([ORIGIN + 1]));
    run(5000, 3);
    expect(cpu.registers.pc).toBe(ORIGIN + 1);
    both((each) => each.setBreakpoints([]));
    expect(run(100_000)).toBeGreaterThan(0.99);
  });

  test("is given up if it keeps leaving for the interpreter", () => {
    const source = "inc a / jr z,$+2 / ld r,a / jr $-5";
    expect(createTwins(source).run(2000, 200)).toBeGreaterThan(0.4);
    expect(createTwins(source, { crossing: 100 }).run(2000, 200)).toBeLessThan(0.1);
  });

  test("is left alone until it has run for long", () => {
    const { run } = createTwins("jr $", { review: 1000, instruction: 30_000 });
    expect(run(5000, 18)).toBe(0);
    expect(run(5000, 10)).toBeGreaterThan(0.5);
  });
});

describe("code that changes", () => {
  // All but the first write HALTs or calls downwards in memory, until they reach themselves.
  test.each([
    ["a fixed address", "inc a / djnz $-1 / inc e / ld (109h),de / ld hl,0 / add hl,hl / jr 100h"],
    ["a pointer", "ld hl,400h / ld (hl),76h / dec hl / jr $-3"],
    ["the stack", "ld sp,400h / ld hl,7676h / push hl / nop / jr $-2"],
    ["a call", "ld sp,400h / xor a / call z,$"],
    ["a block move over itself", "ld hl,401h / ld de,400h / ld (hl),76h / lddr"],
  ])("through %s takes effect at once", (_, source) => {
    const { run, translator } = createTwins(source);
    run(1100, 4);
    run(25_000);
    expect(translator.translatedTStates).toBeGreaterThan(0);
  });

  test("only the patched instruction stays with the interpreter", () => {
    const { run } = createTwins("inc a / ld (105h),a / ld d,0 / add hl,de / djnz $-1 / jp 100h");
    run(5000, 20);
    expect(run(100_000)).toBeGreaterThan(0.9);
  });

  test("an overlay from outside replaces it, and is translated in its turn", () => {
    const { run, both } = createTwins("inc bc / jr $-1");
    run(5000, 4);
    both((cpu) => cpu.memory.write(ORIGIN, assemble("inc bc / jr $-1")));
    expect(run(5000)).toBeGreaterThan(0.99);
    both((cpu) => cpu.memory.write(ORIGIN, assemble("inc de")));
    expect(run(500)).toBe(0);
    run(5000, 6);
    expect(run(100_000)).toBeGreaterThan(0.99);
  });

  test("is not translated if it is always replaced before long", () => {
    const { run, both, translator } = createTwins("inc bc / jr $-1", {
      review: 1000,
      instruction: 5000,
    });
    for (let round = 0; round < 20; round++) {
      both((cpu) => cpu.memory.write(ORIGIN, assemble(round % 2 ? "inc bc" : "inc de")));
      run(2000, 4);
    }
    expect(translator.translatedTStates).toBe(0);
  });

  test("an overlay that the program moves into place is translated too", () => {
    const loop = (instruction) => `${`${instruction} / `.repeat(20)}jp 100h`;
    const { run, both } = createTwins(loop("inc bc"));
    run(5000, 4);
    both((cpu) => {
      cpu.memory.write(0x4000, assemble(`ldir / jp 100h / ${loop("inc de")}`));
      Object.assign(cpu.registers, { pc: 0x4000, hl: 0x4005, de: ORIGIN, bc: 23 });
    });
    run(5000, 10);
    expect(run(100_000)).toBeGreaterThan(0.99);
  });
});

describe("random programs", () => {
  const LENGTH = 0x60;
  const byte = fc.noBias(fc.nat(0xff));
  const inProgram = fc.nat(LENGTH).map((offset) => [offset, ORIGIN >> 8]);
  const withOpcode = (opcodes, operand) =>
    fc.tuple(fc.constantFrom(...opcodes), operand).map((parts) => parts.flat());
  const instruction = fc.oneof(
    { weight: 8, arbitrary: byte.map((opcode) => [opcode]) },
    { weight: 3, arbitrary: withOpcode([0xcb, 0xdd, 0xed, 0xfd], byte) },
    // Jumps and calls, and then pointers and stores, that lead into the program itself.
    { weight: 2, arbitrary: withOpcode([0x10, 0x20, 0x28, 0x30], fc.integer({ min: -9, max: 9 })) },
    { weight: 2, arbitrary: withOpcode([0xc2, 0xda, 0xe2, 0xcc, 0xcd, 0xfc], inProgram) },
    { weight: 1, arbitrary: withOpcode([0x11, 0x21, 0x22, 0x31, 0x32], inProgram) },
  );
  const disturbance = fc.oneof(
    fc.constant(() => undefined),
    fc.constant((cpu) => cpu.setInterruptLine(true)),
    fc.constant((cpu) => cpu.triggerNmi()),
    fc.nat(LENGTH).map((offset) => (cpu) => (cpu.registers.pc = ORIGIN + offset)),
    fc.tuple(fc.nat(LENGTH), byte).map(([offset, value]) => (cpu) => {
      cpu.memory.writeByte(ORIGIN + offset, value);
    }),
  );
  const turn = fc.tuple(fc.integer({ min: 1, max: 6000 }), disturbance);

  test("end every run in the same state on both engines", () => {
    let translatedTStates = 0;
    const programs = fc.array(instruction, { minLength: 40, maxLength: 60 });
    const turns = fc.array(turn, { minLength: 40, maxLength: 40 });
    const property = fc.property(fc.noBias(programs), fc.noBias(turns), (program, script) => {
      const { run, both, translator } = createTwins(program.flat(), {
        review: 2000,
        instruction: 0,
      });
      // Whatever strays soon comes back.
      const strayCatcher = new Uint8Array(0x10000).fill(0xc7);
      both((cpu) => {
        cpu.memory.write(ORIGIN + program.flat().length, strayCatcher.subarray(0x200));
        cpu.memory.write(0, assemble("jp 100h"));
      });
      for (const [budget, disturb] of script) {
        run(budget);
        both(disturb);
      }
      translatedTStates += translator.translatedTStates;
    });
    fc.assert(property, { numRuns: 40 });
    expect(translatedTStates).toBeGreaterThan(100_000);
  });
});
