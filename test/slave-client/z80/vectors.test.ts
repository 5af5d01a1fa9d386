// One-instruction cases from SingleStepTests/z80 (MIT): 25 for each of 1,604 opcodes.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Aftermath } from "#slave-client/z80/description/state";
import { Region } from "#slave-client/z80/translator/region";
import { Translator } from "#slave-client/z80/translator/translator";
import { WasmCpu } from "#slave-client/z80/wasm-cpu";
import { createEngine } from "#slave-client/z80/wasm/engine";
import { Slot } from "#slave-client/z80/wasm/layout";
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

function createRunner(translating) {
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
  const translator = translating ? new Translator(engine) : undefined;
  const cpu = new WasmCpu(hardware, engine, translator);
  let translatedCount = 0;

  function setUp(initial) {
    for (const [theirs, ours] of REGISTER_NAMES) {
      cpu.registers[ours] = initial[theirs];
    }
    engine.state[Slot.wz] = initial.wz;
    engine.state[Slot.aftermath] =
      initial.q | (initial.ei * Aftermath.enabledInterrupts) | (initial.p * Aftermath.copiedIff2);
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

  function runBatch(vectors) {
    const ram = vectors.flatMap(({ initial }) => initial.ram);
    ram.forEach(([address, value]) => cpu.memory.writeByte(address, value));
    if (translator) {
      const region = new Region(engine);
      vectors.forEach(({ initial }) => region.addBlock(initial.pc, 1));
      translator.translate(region);
    }
    const results = vectors.map(run);
    vectors
      .flatMap(({ final }) => final.ram)
      .forEach(([address]) => cpu.memory.writeByte(address, 0));
    return results;
  }

  function run(vector) {
    setUp(vector.initial);
    ports = [];
    portValue = vector.ports?.[0][1];
    const start = cpu.tStates;
    const translatedBefore = translator?.translatedTStates;
    cpu.run(1);
    translatedCount += Number(translator?.translatedTStates !== translatedBefore);
    const addresses = vector.final.ram.map(([address]) => address);
    const final = observe(addresses);
    return { final, tstates: cpu.tStates - start, ports };
  }

  return { runBatch, memory: cpu.memory, translatedCount: () => translatedCount };
}

/** A module for each vector would be too many, so those that keep clear of each other share one. */
function* inBatches(vectors) {
  let batch = [];
  const used = new Set();
  for (const vector of vectors) {
    const { initial, final } = vector;
    const code = [0, 1, 2, 3, 4].map((offset) => (initial.pc + offset) & 0xffff);
    const addresses = [...code, final.pc, final.wz, ...final.ram.map(([address]) => address)];
    if (addresses.some((address) => used.has(address))) {
      yield batch;
      batch = [];
      used.clear();
    }
    batch.push(vector);
    addresses.forEach((address) => used.add(address));
  }
  yield batch;
}

// The translator leaves 46 opcodes to the interpreter: ports, HALT, EI, RETN, RETI and those with R.
test.skipIf(!path).each([
  ["interpreted", 0],
  ["translated", 40_100 - 46 * 25],
])("%s, every vector gives its registers, memory, ports and T-states", (_, translated) => {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  const { runBatch, memory, translatedCount } = createRunner(translated > 0);
  for (const batch of inBatches(lines.map((line) => JSON.parse(line)))) {
    runBatch(batch).forEach((actual, index) => {
      const { name, final, tstates, ports = [] } = batch[index];
      // `expect` is too slow to call 40,100 times, but explains a difference well.
      if (!isDeepStrictEqual(actual, { final, tstates, ports })) {
        expect(actual, name).toEqual({ final, tstates, ports });
      }
    });
  }
  expect(lines).toHaveLength(40_100);
  expect(translatedCount()).toBe(translated);
  const strayStore = memory.bytes.findIndex((byte) => byte !== 0);
  expect(strayStore).toBe(-1);
});
