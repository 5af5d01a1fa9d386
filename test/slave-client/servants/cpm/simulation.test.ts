// Sixteen boards make, write, rename, erase and read files on one small segment, while connections
// drop, boards reboot and the master is killed. MDZOS_SHARING_STEPS sets each board's steps.
import { setImmediate, setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSystem } from "#server/system/check";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { runNow } from "#task";
import { hasCpmtools, judgeWithCpmtools } from "../../../disk-store/formats/cpm/cpmtools.ts";
import { afterCrash, systemOnFile } from "../../../support/crashes.ts";
import { segmentNamed } from "../../../support/raw-slave.ts";
import { Lid } from "../../../support/sleep.ts";
import { TestTerminal } from "../../../support/test-system.ts";
import { CALLER, callerAt, diskOf, DMA, FCB } from "./cpm-terminal.ts";

const BOARDS = 16;
const STEPS = Number(process.env.MDZOS_SHARING_STEPS ?? 12);
const NAMES = Array.from({ length: 48 }, (_, number) => `F${number}.DAT`);
const FAILED = 0xff;

/** Every record says which writing it is from, and its place in that. */
const recordOf = (writing: number, place: number) => Buffer.alloc(128, `${writing}/${place} `);

/** What each name holds: a writing, null for no file, or undefined where boards have raced for it. */
class Model {
  readonly holds = new Map<string, number | null | undefined>(NAMES.map((name) => [name, null]));
  /** The records of each writing that was closed. */
  readonly lengths = new Map<number, number>();
  readonly counts = {
    steps: 0,
    races: 0,
    exact: 0,
    refused: 0,
    gone: 0,
    reboots: 0,
    drops: 0,
    kills: 0,
  };
  writings = 0;
  readonly #underWay = new Set<{ names: string[]; isRaced: boolean }>();

  /** `work` gives what the names hold afterwards, if it knows. */
  async change(names: string[], work) {
    const step = { names, isRaced: false };
    for (const other of this.#underWay) {
      if (other.names.some((name) => names.includes(name))) {
        other.isRaced = step.isRaced = true;
      }
    }
    const before = names.map((name) => this.holds.get(name));
    names.forEach((name) => this.holds.set(name, undefined));
    this.#underWay.add(step);
    const after = await work(before, () => step.isRaced);
    this.#underWay.delete(step);
    this.counts.races += Number(step.isRaced);
    names.forEach((name, index) => this.holds.set(name, step.isRaced ? undefined : after?.[index]));
  }

  /** A file is one writing from its start, and the whole of it if the model knows which. */
  check(data: Buffer, expected: number | null | undefined) {
    const writing = expected ?? parseInt(data.toString("latin1", 0, 20));
    const length = expected ? this.lengths.get(expected) : data.length / 128;
    const records = Array.from({ length }, (_, place) => recordOf(writing, place));
    expect(data.equals(Buffer.concat(records)) && expected !== null, `writing ${writing}`).toBe(
      true,
    );
    this.counts.exact += Number(expected !== undefined);
  }
}

class Board {
  constructor(
    readonly model: Model,
    readonly caller,
    readonly below: (limit: number) => number,
  ) {}

  /** A few names are wanted by everyone. */
  get anyName() {
    return NAMES[this.below(this.below(4) === 0 ? 3 : NAMES.length)];
  }

  async call(call: number, name?: string) {
    const { a, shown } = await this.caller.bdos(call, name ? this.caller.name(name) : FCB);
    this.model.counts.refused += Number(shown.includes("is being written"));
    if (shown.includes("Bdos Err")) {
      expect(call === Call.readSequential && shown).toContain("Bad Sector");
      await this.caller.terminal.press(" ");
      return FAILED;
    }
    return a;
  }

  /** Gives the writing, if it was closed whole. */
  async write(name: string) {
    const writing = ++this.model.writings;
    const length = 1 + this.below(this.below(4) === 0 ? 300 : 40);
    let isSound = (await this.call(Call.make, name)) === 0;
    for (let place = 0; isSound && place < length; place++) {
      if (this.below(1500) === 0) {
        return void (await this.reboot());
      }
      this.caller.memory.write(DMA, recordOf(writing, place));
      isSound = (await this.call(Call.writeSequential)) === 0;
    }
    this.model.lengths.set(writing, length);
    return (await this.call(Call.close)) === 0 && isSound ? writing : undefined;
  }

  async rename(from: string, to: string) {
    this.caller.name(from);
    const both = this.caller.fcb();
    both.second.fileName = to;
    this.caller.memory.write(FCB, both.bytes);
    return (await this.call(Call.rename)) === 0;
  }

  async reboot() {
    this.model.counts.reboots++;
    await (this.below(2) ? this.caller.terminal.reset() : this.caller.bdos(Call.systemReset));
    await this.caller.terminal.type("CALLER");
  }

  save(name = this.anyName) {
    return this.model.change([name], async () => [await this.write(name)]);
  }

  async saveByScratch(name = this.anyName) {
    const writing = await this.write("WORK.$$$");
    if (writing) {
      await this.model.change([name], async ([before]) => [
        (await this.rename("WORK.$$$", name)) ? writing : before,
      ]);
    }
    await this.call(Call.delete, "WORK.$$$");
  }

  move(from = this.anyName, to = NAMES[(NAMES.indexOf(from) + 1 + this.below(9)) % NAMES.length]) {
    return this.model.change([from, to], async ([moved, old], isRaced) => {
      const isMoved = await this.rename(from, to);
      expect(isRaced() || moved === undefined || isMoved === (moved !== null)).toBe(true);
      return isMoved ? [null, moved] : [moved, old];
    });
  }

  erase(name = this.anyName) {
    return this.model.change([name], async ([before], isRaced) => {
      const isErased = (await this.call(Call.delete, name)) === 0;
      expect(isRaced() || before === undefined || isErased === (before !== null)).toBe(true);
      return [null];
    });
  }

  /** What was there at the open is read to its end, whatever happens to it meanwhile. */
  async read(name = this.anyName) {
    const before = this.model.holds.get(name);
    const isThere = (await this.call(Call.open, name)) === 0;
    const expected = this.model.holds.get(name) === before ? before : undefined;
    if (!isThere) {
      return expect(expected ?? null).toBeNull();
    }
    const records = [];
    let code: number;
    while ((code = await this.call(Call.readSequential)) === 0) {
      records.push(this.caller.memory.read(DMA, 128));
    }
    if (code === FAILED) {
      this.model.counts.gone++;
      expect(expected === undefined || this.model.holds.get(name) !== expected).toBe(true);
    }
    this.model.check(Buffer.concat(records), code === FAILED ? undefined : expected);
  }

  async run() {
    const steps = ["save", "save", "saveByScratch", "move", "erase", "read", "read", "read"];
    for (let step = 0; step < STEPS; step++) {
      await this[steps[this.below(steps.length)]]();
      this.model.counts.steps++;
    }
  }
}

function chance(seed: number) {
  const [numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  return (limit: number) => numbers.next().value % limit;
}

test(
  "sixteen boards lose nothing, and give no block to two files",
  { timeout: STEPS * 5000 },
  async () => {
    const { seed } = fc.readConfigureGlobal();
    const options = {
      sharedSectors: { cpm: 768, microdoz: 0 },
      homeSectors: { cpm: 0, microdoz: 0 },
      turnkey: "BOOTCPM,5",
    };
    let system = systemOnFile(options);
    diskOf(system).put({ "CALLER.COM": CALLER });
    const model = new Model();
    const seats = [];
    for (let number = 0; number < BOARDS; number++) {
      const lid = new Lid(system, `user${number}`);
      const terminal = new TestTerminal(lid.connect);
      await terminal.untilWaiting();
      const board = new Board(model, await callerAt(terminal), chance(seed + number));
      seats.push({ lid, board, link: terminal.slave.machine.link });
    }

    let isOver = false;
    async function trouble(below = chance(seed - 1)) {
      for (let due = 0; !isOver; await setTimeout(1)) {
        if (model.counts.steps < due) {
          continue;
        }
        due += 1 + below(8);
        const isKill = below(12) === 0;
        const struck = isKill ? seats : [seats[below(BOARDS)]];
        model.counts[isKill ? "kills" : "drops"]++;
        if (isKill) {
          const killed = system;
          system = afterCrash(killed, options);
          struck.forEach(({ lid }) => void lid.shut());
          killed.close();
        } else {
          await struck[0].lid.shut();
        }
        await setImmediate();
        for (const { lid, link } of struck) {
          lid.system = system;
          lid.open(link);
        }
      }
    }
    const working = Promise.all(seats.map(({ board }) => board.run())).finally(
      () => (isOver = true),
    );
    await Promise.all([working, trouble()]);

    const disk = diskOf(system);
    for (const name of NAMES) {
      if (disk.names().includes(name)) {
        model.check(disk.bytes(name), model.holds.get(name));
      } else {
        expect(model.holds.get(name) ?? null).toBeNull();
      }
    }
    const segment = segmentNamed(system, "CPM");
    expect(system.master.state.sharers.lesseesOn(segment)).toEqual([]);
    expect(checkSystem(system.store).problems).toEqual([]);
    if (hasCpmtools) {
      const image = runNow(system.master.state.disks.volume(segment).read(0, segment.sectors));
      expect(judgeWithCpmtools(image, segment).complaints).toEqual([]);
    }
    const { exact, refused, drops } = model.counts;
    expect(Math.min(exact, refused, drops)).toBeGreaterThan(0);
    console.log(model.counts);
  },
);
