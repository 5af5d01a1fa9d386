// Many boards on one small segment against a model. In each round they all work at once, each on a
// name of its own, so they compete for records and granules and meet the files that others have open.
// MDZOS_LONG=1 makes it a long run.
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Disk, DosCode } from "#disk-store/formats/multidos/index";
import { checkSystem } from "#server/system/check";
import { runNow } from "#task";
import { controlGraceTime } from "#test/support/sleep";
import { startSystem } from "#test/support/test-system";
import { openSharedBoard } from "./shared-board.ts";

const IS_LONG = Boolean(process.env.MDZOS_LONG);
const [BOARDS, ROUNDS, SEEDS] = IS_LONG ? [16, 150, [1, 2, 3]] : [5, 60, [1]];
const NAMES = Array.from({ length: BOARDS * 2 }, (_, index) => `F${index}`);
const SHUT_OUT = [DosCode.fileNotFound, DosCode.accessDenied];
const NO_ROOM = [DosCode.diskFull, DosCode.directoryFull, DosCode.cannotExtend];

function randomFrom(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Every other byte tells which file it is, under whatever name. */
const bytesFor = (tag, length, salt) =>
  Uint8Array.from({ length }, (_, at) => (at % 2 ? (at * 7 + (at >> 8) + salt) & 0xff : tag));
const isSame = (one, other) => Buffer.from(one).equals(other);

class Simulation {
  /** By name: `{ tag, data, writer }`. `data` is undefined if it was never closed. */
  model = new Map();
  counts = {};
  #lastTag = 0;

  constructor(system, random, endGraceTime) {
    Object.assign(this, { system, random, endGraceTime });
  }

  count(event) {
    this.counts[event] = (this.counts[event] ?? 0) + 1;
  }

  newData(tag = (this.#lastTag = (this.#lastTag % 255) + 1)) {
    return { tag, data: bytesFor(tag, 2 * this.random(BOARDS * 1300), this.random(256)) };
  }

  /** One time in eight, the line drops somewhere on the way and comes back. */
  async run(board, work) {
    if (this.random(8) === 0) {
      board.lid.messagesLeft = this.random(12);
      void board.lid.untilShut().then(() => {
        this.count("drop");
        board.lid.open(board.terminal.slave.machine.link);
      });
    }
    const outcome = await board.run(work);
    board.lid.messagesLeft = Infinity;
    return outcome;
  }

  /** Says whether the change was made. A writer that is away loses the file to it. */
  async change(board, name, work) {
    const writer = this.model.get(name)?.writer;
    const { error } = await this.run(board, work);
    if (writer && !writer.isAway) {
      expect([DosCode.accessDenied, ...NO_ROOM]).toContain(error);
      this.count("refused");
    } else if (error) {
      expect(NO_ROOM).toContain(error);
      this.count("full");
    } else if (writer) {
      writer.writing.isLost = true;
    }
    if (error && writer?.isAway) {
      writer.writing.isInDoubt = true;
    }
    return !error;
  }

  async save(board, name) {
    const file = this.newData(this.model.get(name)?.tag);
    if (await this.change(board, name, ({ files }) => files.write(`${name}:1`, file.data))) {
      this.model.set(name, file);
      this.count("saved");
    }
  }

  async kill(board, name) {
    if (await this.change(board, name, ({ files }) => files.kill(`${name}:1`))) {
      this.model.delete(name);
      this.count("killed");
    }
  }

  async rename(board, name, newName) {
    if (await this.change(board, name, ({ files }) => files.rename(`${name}:1`, newName))) {
      this.model.set(newName, { ...this.model.get(name), writer: undefined });
      this.model.delete(name);
      this.count("renamed");
    }
  }

  async startWriting(board, name) {
    const { tag } = this.newData(this.model.get(name)?.tag);
    const writing = { name, tag, data: new Uint8Array() };
    const isOpen = await this.change(board, name, function* ({ files }) {
      writing.file = yield* files.create(`${name}:1`);
      yield* writing.file.empty();
    });
    if (isOpen) {
      board.writing = writing;
      this.model.set(name, { tag, writer: board });
    }
  }

  async goOnWriting(board) {
    const { writing } = board;
    const { name, tag, file, isLost, isInDoubt } = writing;
    const more = bytesFor(tag, 2 + 2 * this.random(4000), this.random(256));
    const closes = isLost || isInDoubt || this.random(3) === 0;
    const { error } = await this.run(board, function* () {
      try {
        yield* file.put(more);
        writing.data = Buffer.concat([writing.data, more]);
      } catch (failure) {
        if (!NO_ROOM.includes(failure.code)) {
          throw failure;
        }
      } finally {
        yield* closes ? file.close() : [];
      }
    });
    if (isLost) {
      expect(SHUT_OUT).toContain(error);
      this.count("lost");
    } else if (closes) {
      expect(isInDoubt ? [undefined, ...SHUT_OUT] : [undefined]).toContain(error);
      this.model.set(name, { tag, data: error ? undefined : writing.data });
      this.count("closed");
    } else {
      expect(error).toBeUndefined();
    }
    board.writing = closes ? undefined : writing;
  }

  async startReading(board, name) {
    const { tag, data } = this.model.get(name);
    const { result, error } = await this.run(board, ({ files }) => files.open(`${name}:1`));
    expect(error).toBeUndefined();
    // What is left of a file that was never closed is its writer's affair.
    board.reading = data && { file: result, tag };
  }

  /** Rounds after it was opened, when it may be long gone. */
  async read(board) {
    const { file, tag } = board.reading;
    board.reading = undefined;
    const { result, error } = await this.run(board, () => file.read(0, Infinity));
    if (error) {
      expect([DosCode.fileNotFound, DosCode.noRecord]).toContain(error);
    } else {
      expect(result.findIndex((byte, at) => at % 2 === 0 && byte !== tag)).toBe(-1);
    }
    this.count(error ? "gone" : "read");
  }

  /** One step for a board, on names that no other board has in this round. */
  step(board, name, spare) {
    const choice = this.random(10);
    const isThere = this.model.has(name);
    if (board.writing) {
      return this.goOnWriting(board);
    }
    if (board.reading && choice < 5) {
      return this.random(3) === 0 ? this.read(board) : undefined;
    }
    if (!name) {
      return undefined;
    }
    if (isThere && choice < 3) {
      return this.startReading(board, name);
    }
    if (isThere && choice === 5) {
      return this.kill(board, name);
    }
    if (isThere && choice === 6 && spare && !this.model.has(spare)) {
      return this.rename(board, name, spare);
    }
    return this.random(2) ? this.save(board, name) : this.startWriting(board, name);
  }

  async round(boards) {
    const awake = boards.filter(({ isAway }) => !isAway);
    const resting = awake.filter(({ writing }) => writing && this.random(2) === 0);
    const working = awake.filter((board) => !resting.includes(board));
    const names = NAMES.filter((name) => !working.some(({ writing }) => writing?.name === name));
    const draw = () => names.splice(this.random(names.length), 1)[0];
    await Promise.all(
      working.map((board) => (board.writing ? this.step(board) : this.step(board, draw(), draw()))),
    );
    await this.upset(boards[this.random(boards.length)]);
    for (const board of boards.filter(({ isAway }) => isAway && this.random(4) === 0)) {
      await board.reconnect();
      board.isAway = false;
    }
  }

  async upset(board) {
    const choice = board.isAway ? -1 : this.random(6);
    if (choice === 0) {
      await board.reboot();
      if (board.writing && !board.writing.isLost) {
        this.model.get(board.writing.name).writer = undefined;
      }
      board.writing = board.reading = undefined;
      this.count("reboot");
    } else if (choice > 2 && board.writing) {
      await board.lid.shut();
      await setImmediate();
      this.endGraceTime();
      const { master } = this.system;
      master.slots.forEach((slot) => master.state.putOut(slot));
      board.isAway = true;
      this.count("unseated");
    }
  }

  compare() {
    const files = this.system.files(this.system.operator, "TRS80");
    expect(
      files
        .list()
        .map(({ name }) => name)
        .sort(),
    ).toEqual([...this.model.keys()].sort());
    const closed = [...this.model].filter(([, { data }]) => data);
    expect(closed.filter(([name, { data }]) => !isSame(data, files.get(name)))).toEqual([]);
    const directory = runNow(new Disk(files.volume).directory());
    this.counts.extended ||= directory.files.filter((file) => file.extendedSlots.length > 0).length;
  }
}

test.each(SEEDS)(
  "boards that share a segment agree with a model, seed %i",
  { timeout: 600_000 },
  async (seed) => {
    const endGraceTime = controlGraceTime();
    const system = startSystem({
      sharedSectors: { cpm: 0, microdoz: 0, multidos: BOARDS * 44 },
      homeSectors: { cpm: 0, microdoz: 0, multidos: 128 },
    });
    const boards = [];
    for (let number = 0; number < BOARDS; number++) {
      boards.push(await openSharedBoard(system, `user${number}`));
    }
    const simulation = new Simulation(system, randomFrom(seed), endGraceTime);
    for (let round = 0; round < ROUNDS; round++) {
      await simulation.round(boards);
      simulation.compare();
    }
    expect(checkSystem(system.store)).toMatchObject({ problems: [], notes: [] });
    if (IS_LONG) {
      console.log(JSON.stringify(simulation.counts));
    }
    for (const event of [
      "saved",
      "closed",
      "killed",
      "read",
      "refused",
      "drop",
      "reboot",
      "lost",
    ]) {
      expect(simulation.counts[event], event).toBeGreaterThan(0);
    }
  },
);
