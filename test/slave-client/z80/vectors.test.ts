// One-instruction cases from SingleStepTests/z80 (MIT): 25 for each of 1,604 opcodes.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Aftermath } from "../../../slave-client/z80/description/state.ts";
import { Processor } from "../../../slave-client/z80/processor.ts";
import { createEngine } from "../../../slave-client/z80/wasm/engine.ts";
import { Slot } from "../../../slave-client/z80/wasm/layout.ts";
import { corpusPath } from "../../support/outside-material.ts";

const path = corpusPath("z80/vectors.jsonl.gz");

const SAME_NAMES = "a f b c d e h l i r ix iy sp pc iff1 iff2".split(" ");
const REGISTER_NAMES = Object.entries({
  ...Object.fromEntries(SAME_NAMES.map((name) => [name, name])),
  af_: "alternateAf",
  bc_: "alternateBc",
  de_: "alternateDe",
  hl_: "alternateHl",
  im: "interruptMode",
});

function createRunner() {
  let portValue = 0;
  let ports = [];
  const hardware = {
    readPort(port) {
      ports.push([port, portValue, "r"]);
      return portValue;
    },
    writePort: (port, value) => ports.push([port, value, "w"]),
    acknowledgeInterrupt: () => expect.unreachable(),
  };
  const engine = createEngine(hardware);
  const cpu = new Processor(hardware, engine);

  function setUp(initial) {
    for (const [theirs, ours] of REGISTER_NAMES) {
      cpu.registers[ours] = initial[theirs];
    }
    engine.state[Slot.wz] = initial.wz;
    engine.state[Slot.aftermath] =
      initial.q | (initial.ei * Aftermath.enabledInterrupts) | (initial.p * Aftermath.copiedIff2);
    for (const [address, value] of initial.ram) {
      cpu.memory.writeByte(address, value);
    }
  }

  function observe(addresses) {
    const aftermath = engine.state[Slot.aftermath];
    return {
      ...Object.fromEntries(REGISTER_NAMES.map(([theirs, ours]) => [theirs, cpu.registers[ours]])),
      wz: engine.state[Slot.wz],
      q: aftermath & Aftermath.q,
      ei: aftermath & Aftermath.enabledInterrupts ? 1 : 0,
      p: aftermath & Aftermath.copiedIff2 ? 1 : 0,
      ram: addresses.map((address) => [address, cpu.memory.readByte(address)]),
    };
  }

  function run(vector) {
    setUp(vector.initial);
    ports = [];
    portValue = vector.ports?.[0][1];
    const start = cpu.tStates;
    cpu.run(1);
    const addresses = vector.final.ram.map(([address]) => address);
    const final = observe(addresses);
    addresses.forEach((address) => cpu.memory.writeByte(address, 0));
    return { final, tstates: cpu.tStates - start, ports };
  }

  return { run, memory: cpu.memory };
}

test.skipIf(!path)("every vector gives its registers, memory, ports and T-states", () => {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  const { run, memory } = createRunner();
  for (const line of lines) {
    const vector = JSON.parse(line);
    const expected = { final: vector.final, tstates: vector.tstates, ports: vector.ports ?? [] };
    const actual = run(vector);
    // `expect` is too slow to call 40,100 times, but explains a difference well.
    if (!isDeepStrictEqual(actual, expected)) {
      expect(actual, vector.name).toEqual(expected);
    }
  }
  expect(lines).toHaveLength(40_100);
  const strayStore = memory.bytes.findIndex((byte) => byte !== 0);
  expect(strayStore).toBe(-1);
});
