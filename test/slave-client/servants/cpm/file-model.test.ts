// Random file calls against a simple model, while the master puts files on the same segment.
import fc from "fast-check";
import { expect, test } from "vitest";
import { cpmFormat } from "#disk-store/formats/cpm/format";
import { geometryOf, sectorsOfBlock } from "#disk-store/formats/cpm/geometry";
import { RefusedError } from "#disk-store/formats/errors";
import { Drive } from "#slave-client/servants/cpm/files/drive";
import { Fcb } from "#slave-client/servants/cpm/files/fcb";
import { erase, rename } from "#slave-client/servants/cpm/files/naming";
import {
  readRandom,
  readSequential,
  writeRandom,
  writeSequential,
} from "#slave-client/servants/cpm/files/records";
import { inSoleUse } from "#slave-client/servants/cpm/files/sole-use";
import { UserArea } from "#slave-client/servants/cpm/files/user-area";
import { close, make } from "#slave-client/servants/cpm/files/writing";
import { runNow } from "#task";
import { hasCpmtools, judgeWithCpmtools } from "../../../disk-store/formats/cpm/cpmtools.ts";
import { blankVolume, pattern } from "../../../disk-store/formats/cpm/volumes.ts";

const name = fc.constantFrom("A.BIN", "B.BIN", "C.BIN");
const count = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 100, max: 300 }));
const nearRecord = fc.oneof(fc.nat(40), fc.nat(600));
const anyRecord = fc.oneof(nearRecord, fc.nat(65535), fc.constantFrom(4095, 4096, 65535));

function step<Kind extends string>(kind: Kind, number: fc.Arbitrary<number> = fc.constant(0)) {
  return fc.record({ kind: fc.constant(kind), name, number });
}

const denseSteps = [
  step("append", count),
  step("append", count),
  step("read", count),
  step("readAt", anyRecord),
  step("overwrite", nearRecord),
  step("close"),
  step("delete"),
  step("rename"),
  step("boot"),
  step("import", fc.nat(300)),
];
const sparseSteps = [...denseSteps, step("writeAt", anyRecord), step("writeAt", anyRecord)];
type Step = typeof sparseSteps extends fc.Arbitrary<infer Value>[] ? Value : never;

function driveOn(volume) {
  return new Drive(volume, {
    tell: (text) => expect.unreachable(text),
    *askToMakeRoom() {
      return false;
    },
  });
}

class Exercise {
  readonly volume;
  /** Each file's written records, by number. */
  readonly model = new Map<string, Map<number, Buffer>>();
  readonly #open = new Map<string, Fcb>();
  readonly #busy = new Set<number>();
  readonly #drive: Drive;
  readonly #area: UserArea;
  #serial = 0;

  constructor(sectors: number) {
    const volume = (this.volume = blankVolume(sectors));
    const sole = inSoleUse(volume, geometryOf(volume));
    const busy = (blocks: number[]) =>
      blocks.flatMap((block) => sectorsOfBlock(geometryOf(volume), block));
    this.#drive = driveOn({
      ...sole,
      *grant(count) {
        yield* sole.readDirectory();
        const blocks = yield* sole.grant(count);
        busy(blocks).forEach((sector) => this.busy.add(sector));
        return blocks;
      },
      *changeDirectory(image, pieces) {
        const now = yield* volume.readDirectory(image);
        return now === image ? yield* sole.changeDirectory(image, pieces) : undefined;
      },
      busy: this.#busy,
    });
    this.#area = new UserArea(this.#drive, 0);
  }

  append({ name, number }: Step) {
    const { fcb, records } = this.#file(name);
    const start = this.#size(name);
    if (start + number > 65536 || !this.#write(name, start)) {
      return;
    }
    // The next sequential call uses the record that the random one used.
    for (let record = start; record < start + number; record++) {
      const data = this.#newRecord();
      const code = runNow(writeSequential(this.#area, fcb, data));
      if (code !== 0) {
        expect([1, 2]).toContain(code);
        return this.close({ name });
      }
      records.set(record, data);
    }
  }

  read({ name, number }: Step) {
    this.close({ name });
    const { fcb, records } = this.#file(name);
    for (let record = 0; record < number && records.has(record); record++) {
      this.#check(name, record, runNow(readSequential(this.#area, fcb)));
    }
  }

  readAt({ name, number }: Step) {
    const { fcb } = this.#file(name);
    fcb.randomRecord = number;
    this.#check(name, number, runNow(readRandom(this.#area, fcb)));
    expect(fcb.currentRecord).toBe(number % 128);
  }

  overwrite({ name, number }: Step) {
    this.#write(name, Math.min(number, this.#size(name)));
  }

  writeAt({ name, number }: Step) {
    this.#write(name, number);
  }

  close({ name }: { name: string }) {
    const fcb = this.#open.get(name);
    this.#open.delete(name);
    if (fcb) {
      expect(runNow(close(this.#area, fcb))).toBe(0);
    }
  }

  delete({ name }: { name: string }) {
    this.#open.delete(name);
    expect(runNow(erase(this.#area, Fcb.named(0, name)))).toBe(this.model.delete(name) ? 0 : 0xff);
  }

  rename({ name }: Step) {
    const records = this.model.get(name);
    const fcb = Fcb.named(0, name);
    fcb.second.fileName = "OLD.BIN";
    this.close({ name });
    this.delete({ name: "OLD.BIN" });
    expect(runNow(rename(this.#area, fcb))).toBe(records ? 0 : 0xff);
    if (records) {
      this.model.delete(name);
      this.model.set("OLD.BIN", records);
    }
  }

  boot() {
    [...this.#open.keys()].forEach((name) => this.close({ name }));
    this.#busy.clear();
    this.#drive.endProgram();
    this.#drive.noteVersion(runNow(this.volume.readDirectory()).version);
  }

  import({ name, number }: Step) {
    const data = pattern(number * 128, ++this.#serial);
    const options = { replace: true, busySectors: this.#busy };
    try {
      const imported = runNow(cpmFormat.importFile(this.volume, `M${name}`, data, options));
      imported.freedSectors.forEach((sector) => this.#busy.add(sector));
    } catch (error) {
      return expect((error as RefusedError).refusal).toBe("no-room");
    }
    const records = Array.from({ length: number }, (_, at) =>
      data.subarray(at * 128, at * 128 + 128),
    );
    this.model.set(`M${name}`, new Map(records.entries()));
  }

  /** What the master reads is what the model holds, and no block is lost. */
  finish() {
    this.boot();
    const listed = runNow(cpmFormat.list(this.volume)).map((file) => file.name);
    expect(listed.sort()).toEqual([...this.model.keys()].sort());
    for (const [name, records] of this.model) {
      const data = Buffer.from(runNow(cpmFormat.exportFile(this.volume, name)).buffer);
      expect(data.length).toBeGreaterThanOrEqual(this.#size(name) * 128);
      const wrong = [...records].find(([at, record]) =>
        record.compare(data, at * 128, at * 128 + 128),
      );
      expect(wrong?.[0]).toBeUndefined();
    }
    const fresh = driveOn(inSoleUse(this.volume, geometryOf(this.volume)));
    runNow(fresh.logIn());
    runNow(this.#drive.logIn());
    expect(this.#drive.allocation.vector).toEqual(fresh.allocation.vector);
  }

  #file(name: string) {
    let fcb = this.#open.get(name);
    if (!fcb) {
      fcb = Fcb.named(0, name);
      expect(runNow(this.#area.open(fcb))).toBe(this.model.has(name) ? 0 : 0xff);
      if (!this.model.has(name)) {
        fc.pre(runNow(make(this.#area, fcb)) === 0);
        this.model.set(name, new Map());
      }
      this.#open.set(name, fcb);
    }
    return { fcb, records: this.model.get(name)! };
  }

  #size(name: string) {
    return Math.max(-1, ...(this.model.get(name)?.keys() ?? [])) + 1;
  }

  #newRecord() {
    return Buffer.from(String(++this.#serial).padEnd(128, "."));
  }

  #write(name: string, record: number) {
    const { fcb, records } = this.#file(name);
    const data = this.#newRecord();
    fcb.randomRecord = record;
    const code = runNow(writeRandom(this.#area, fcb, data));
    if (code === 0) {
      records.set(record, data);
    } else if (code === 2) {
      const { geometry, allocation } = this.#drive;
      const blocks = Array.from({ length: geometry.blocks }, (_, block) => block);
      expect(
        blocks.slice(geometry.directoryBlocks).filter((block) => !allocation.ownerOf(block)),
      ).toEqual([]);
    } else {
      expect(code).toBe(record > 65535 ? 6 : 5);
    }
    return code === 0;
  }

  /** A record that was never written is missing, or zeros if it shares a block with one that was. */
  #check(name: string, record: number, result: Uint8Array | number) {
    const written = this.model.get(name)?.get(record);
    if (typeof result === "number") {
      expect({ written, isMissing: result === 1 || result === 4 }).toEqual({ isMissing: true });
    } else {
      expect((written ?? Buffer.alloc(128)).equals(result)).toBe(true);
    }
  }
}

function exercise(sectors: number, steps: Step[]) {
  const run = new Exercise(sectors);
  steps.forEach((step) => run[step.kind](step));
  run.finish();
  return run;
}

// One size for each kind of directory entry, and one that fills up.
const sizes = fc.constantFrom(128, 512, 1024, 2464, 16384);

test("files hold what was written, whatever the master does meanwhile", () => {
  const steps = fc.array(fc.oneof(...sparseSteps), { minLength: 10, maxLength: 40 });
  fc.assert(
    fc.property(sizes, steps, (sectors, chosen) => void exercise(sectors, chosen)),
    { numRuns: 60 },
  );
});

// fsck.cpm objects to the holes that CP/M allows, so these files have none.
test.skipIf(!hasCpmtools)("cpmtools finds the segment clean, and reads the same files", () => {
  const steps = fc.array(fc.oneof(...denseSteps), { minLength: 20, maxLength: 40 });
  fc.assert(
    fc.property(sizes, steps, (sectors, chosen) => {
      const { volume, model } = exercise(sectors, chosen);
      const verdict = judgeWithCpmtools(volume.bytes, volume);
      expect(verdict.complaints).toEqual([]);
      for (const [name, records] of model) {
        const inOrder = [...records].sort(([one], [other]) => one - other).map(([, data]) => data);
        expect(verdict.files.get(name)?.equals(Buffer.concat(inOrder)), name).toBe(true);
      }
    }),
    { numRuns: 10 },
  );
});
