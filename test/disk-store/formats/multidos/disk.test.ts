import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import { Disk, geometryOf, placeOf } from "#disk-store/formats/multidos/index";
import { runNow } from "#task";
import { blankVolume, codeOf, pattern, watched } from "./volumes.ts";

const GRANULE = 1536;
const hex = (bytes) => Buffer.from(bytes).toString("hex");
const contents = (volume) => {
  const disk = new Disk(volume);
  const files = runNow(disk.refresh()).files.filter((file) => !file.isSystem);
  return Object.fromEntries(files.map(({ name }) => [name, hex(runNow(disk.readFile(name)))]));
};

/** Leaves every other granule free, so that a file needs extended records. */
function scattered(volume, pairs) {
  const disk = new Disk(volume);
  for (let index = 0; index < pairs * 2; index++) {
    runNow(disk.writeFile(`F${index}`, pattern(10, index)));
  }
  const free = runNow(disk.directory()).freeGranules().length;
  runNow(disk.writeFile("REST", pattern(free * GRANULE)));
  for (let index = 0; index < pairs; index++) {
    runNow(disk.kill(`F${index * 2}`));
  }
  return disk;
}

describe("the stored layout", () => {
  it.each([
    [128, 6, 6, 42, 3],
    [500, 21, 6, 166, 10],
    [2048, 86, 6, 682, 17],
    [2464, 77, 8, 616, 17],
    [65535, 96, 172, 762, 17],
  ])(
    "of %i sectors never changes",
    (sectors, cylinders, sectorsPerGranule, granules, directoryCylinder) => {
      const geometry = geometryOf({ sectors, directorySectors: 17 });
      expect(geometry).toMatchObject({ cylinders, sectorsPerGranule, granules, directoryCylinder });
      expect(placeOf(geometry, 0)).toBe(sectorsPerGranule * 8);
      expect(placeOf(geometry, directoryCylinder * sectorsPerGranule * 8)).toBe(0);
    },
  );

  it("has the manual's GAT, HIT and DIREC", () => {
    const volume = blankVolume();
    const disk = new Disk(volume, { label: { name: "MULTIDOS", date: "12/01/84" } });
    const date = { year: 1984, month: 11, day: 26 };
    runNow(disk.writeFile("ZAP/CMD", pattern(31 * 256 + 117), { date }));
    const [gat, hit, records] = [0, 1, 2].map((sector) =>
      runNow(new Disk(volume).readSectors(10, sector)),
    );
    expect(hex(gat.subarray(0, 22))).toBe("7f" + "00".repeat(9) + "3f" + "00".repeat(9) + "c0ff");
    expect(Buffer.from(gat.subarray(0xcc, 0xe1)).toString("latin1")).toBe(
      "\x15\x15\xe0BMULTIDOS12/01/84\r",
    );
    expect([hit[0], hit[1], hit[0x40] > 0, hit[0x60]]).toEqual([0xa2, 0xc4, true, 0]);
    expect(hex(records.subarray(64, 96))).toBe(
      "100bd47500" + hex(Buffer.from("ZAP     CMD")) + "9642964220000025ffffffffffffffff",
    );
    expect(runNow(new Disk(volume).readSectors(0, 0))[2]).toBe(10);
  });

  it("shows a blank directory as an empty disk, and writes nothing to it", () => {
    const disk = new Disk(watched(blankVolume(), () => expect.unreachable()));
    expect(runNow(disk.refresh()).files.map(({ name }) => name)).toEqual(["BOOT/SYS", "DIR/SYS"]);
    expect(runNow(disk.readSectors(0, 0))[2]).toBe(10);
    expect(codeOf(() => runNow(disk.readSectors(0, 48)))).toBe(5);
  });
});

describe("a disk", () => {
  it("keeps today's date", () => {
    const date = { year: 2031, month: 12, day: 31 };
    expect(runNow(new Disk(blankVolume()).writeFile("A", pattern(1), { date })).date).toEqual(date);
  });

  it("chains, kills and restores extended records", () => {
    const volume = blankVolume();
    const disk = scattered(volume, 10);
    expect(runNow(disk.writeFile("BIG", pattern(10 * GRANULE))).extendedSlots).toHaveLength(2);
    expect(runNow(disk.restore("F0"))).toBe("reassigned");
    runNow(disk.kill("BIG"));
    expect(runNow(disk.restore("BIG"))).toBe("restored");
    expect(runNow(disk.restore("BIG"))).toBe("exists");
    expect(contents(volume).BIG).toBe(hex(pattern(10 * GRANULE)));
  });

  it("loses nothing when the disk or the directory is full", () => {
    const volume = blankVolume(128, 2);
    const disk = scattered(volume, 6);
    for (const name of "ABCDEF") {
      runNow(disk.create(name));
    }
    const before = hex(volume.bytes);
    expect(codeOf(() => runNow(disk.writeFile("F1", pattern(8 * GRANULE))))).toBe(27);
    expect(codeOf(() => runNow(disk.writeFile("G", pattern(6 * GRANULE))))).toBe(30);
    expect(hex(volume.bytes)).toBe(before);
    runNow(disk.create("G"));
    expect(codeOf(() => runNow(disk.create("H")))).toBe(26);
  });

  it("writes over a file when there is no room beside it", () => {
    const volume = blankVolume(128);
    const disk = new Disk(volume);
    runNow(disk.writeFile("A", pattern(30 * GRANULE)));
    runNow(disk.writeFile("A", pattern(31 * GRANULE, 1)));
    expect(contents(volume)).toEqual({ A: hex(pattern(31 * GRANULE, 1)) });
  });

  it("gives two messages for AUTO on a protected disk", () => {
    const disk = new Disk(blankVolume());
    disk.isWriteProtected = true;
    expect(() => runNow(disk.setLabel({ auto: "DIR" }))).toThrow(
      "Granule allocation table write error.\nWrite protected media.",
    );
  });

  it("stops an open file that someone else has replaced", () => {
    const volume = blankVolume();
    const disk = new Disk(volume);
    runNow(disk.writeFile("A", pattern(600)));
    const file = runNow(disk.open("A"));
    runNow(new Disk(volume).writeFile("A", pattern(700, 1)));
    runNow(file.write(0, pattern(600, 2)));
    expect(codeOf(() => runNow(file.close()))).toBe(24);
    expect(contents(volume)).toEqual({ A: hex(pattern(700, 1)) });
  });
});

const names = fc.constantFrom("A", "B/CMD", "C");
const sizes = fc.integer({ min: 0, max: 7 * GRANULE });
const steps = fc.array(
  fc.record({
    kind: fc.constantFrom("save", "write", "write", "truncate", "kill", "rename"),
    name: names,
    other: names,
    position: sizes,
    length: sizes,
  }),
  { minLength: 4, maxLength: 10 },
);

/** Does it to the disk, and returns what the model becomes. */
function perform(disk, model, { kind, name, other, position, length }) {
  const data = pattern(length, position);
  const { [name]: old, ...rest } = model;
  if (kind === "kill" || kind === "rename") {
    runNow(kind === "kill" ? disk.kill(name) : disk.rename(name, other));
    return kind === "kill" ? rest : { ...rest, [other]: old };
  }
  if (kind === "save") {
    runNow(disk.writeFile(name, data));
    return { ...rest, [name]: hex(data) };
  }
  const file = runNow(disk.create(name));
  model[name] = old ?? "";
  if (kind === "truncate") {
    file.truncate(length);
    runNow(file.close());
    return { ...rest, [name]: model[name].slice(0, length * 2) };
  }
  runNow(file.write(position, data));
  runNow(file.close());
  const head = model[name].padEnd(position * 2, "0").slice(0, position * 2);
  const written = head + hex(data) + model[name].slice((position + length) * 2);
  return { ...rest, [name]: length === 0 ? model[name] : written };
}

function attempt(disk, model, step) {
  let next = model;
  expect([0, 19, 24, 27]).toContain(codeOf(() => (next = perform(disk, model, step))));
  return next;
}

describe("against a model", () => {
  const crowded = blankVolume(128, 4);
  scattered(crowded, 16);
  const copy = (volume) => new MemoryVolume(volume.bytes.slice(), 4);

  it("holds the same files, and a crash at any write loses no other file", () => {
    const check = (plan) => {
      const volume = copy(crowded);
      let model = contents(volume);
      let crashes = [];
      const disk = new Disk(watched(volume, () => crashes.push(copy(volume))));
      for (const step of plan) {
        const before = { ...model };
        model = attempt(disk, model, step);
        expect(contents(volume)).toEqual(model);
        const directory = runNow(disk.directory());
        expect(hex(directory.tidied())).toBe(hex(directory.bytes));
        for (const crashed of [...crashes.slice(0, 3), ...crashes.slice(-4)]) {
          const left = contents(crashed);
          const others = Object.keys(before).filter((name) => name !== step.name);
          expect(others.filter((name) => left[name] !== before[name])).toEqual([]);
        }
        crashes = [];
      }
    };
    fc.assert(fc.property(steps, check), { numRuns: 25 });
  });

  it("leaves the old file or the new one, wherever a save is cut short", () => {
    const volume = copy(crowded);
    runNow(new Disk(volume).writeFile("A", pattern(6 * GRANULE)));
    const seen = new Set();
    const disk = new Disk(watched(volume, () => seen.add(contents(volume).A)));
    runNow(disk.writeFile("A", pattern(7 * GRANULE, 1)));
    expect([...seen]).toEqual([hex(pattern(6 * GRANULE)), hex(pattern(7 * GRANULE, 1))]);
  });

  it("corrupts nothing when someone else saves between any two writes", () => {
    const check = (plan, moments) => {
      const volume = copy(crowded);
      let model = contents(volume);
      const theirs = {};
      let writes = 0;
      const intrude = () => {
        const [name, data] = [`M${++writes}`, pattern(900, writes)];
        if (
          moments.includes(writes) &&
          !codeOf(() => runNow(new Disk(volume).writeFile(name, data)))
        ) {
          theirs[name] = hex(data);
        }
      };
      const disk = new Disk(watched(volume, intrude));
      for (const step of plan) {
        model = attempt(disk, model, step);
      }
      expect(contents(volume)).toEqual({ ...model, ...theirs });
    };
    const moments = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 2, maxLength: 6 });
    fc.assert(fc.property(steps, moments, check), { numRuns: 60 });
  });
});
