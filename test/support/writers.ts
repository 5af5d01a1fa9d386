// Slaves that write without pause through a board's own link, and check every answer as they go.
// A command that is lost, or that takes effect twice, shows as a wrong answer or a wrong total.
import { expect } from "vitest";
import { findEntry } from "#disk-store/formats/microdoz/directory";
import { readWholeFile, writeWholeFile } from "#disk-store/formats/microdoz/files";
import type { Connect } from "#protocol";
import { MasterLink } from "#slave-client/board/master-link";
import { FifoVolume } from "#slave-client/executive/fifo-volume";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import type { Task } from "#task";
import { diskCommand, entryOf, word } from "./raw-slave.ts";

const RETRY_MS = 100;

export function request(command: number[], data?: Uint8Array) {
  const padded = new Uint8Array(32);
  padded.set(command);
  return { command: padded, data };
}

/** A board's link without the board: it runs tasks, and comes back soon after a drop. */
export class LinkedSlave {
  readonly link: MasterLink;
  resets = 0;
  #changed = () => {};

  constructor(connect: Connect, retryMs = RETRY_MS) {
    const timers = {
      ...nodeTimers,
      schedule: (callback) => nodeTimers.schedule(callback, retryMs),
    };
    const events = { changed: () => this.#changed(), sent() {}, reset: () => void this.resets++ };
    this.link = new MasterLink(connect, timers, events);
    this.link.open();
  }

  async run<Result>(task: Task<Result>) {
    for (let step = task.next(); ; step = task.next()) {
      if (step.done) {
        return step.value;
      }
      while (!step.value.isOver()) {
        expect([this.resets, this.link.state === "refused" ? this.link.reason : ""]).toEqual([
          0,
          "",
        ]);
        await new Promise<void>((resolve) => (this.#changed = resolve));
      }
    }
  }

  /** Gives the answered command string. */
  *send(command: number[], data?: Uint8Array) {
    const sent = request(command, data);
    return (yield* this.link.exchange(sent.command, sent.data)).command;
  }
}

function stamped(value: number, length = 512) {
  const sector = Buffer.alloc(length, value % 251);
  sector.writeUInt32LE(value);
  return sector;
}

const stampOf = (data: Uint8Array) => Buffer.from(data).readUInt32LE();
const fileOf = (name: string, data: Uint8Array) => ({ name, type: 0, detail: 0, data });

export class Writer extends LinkedSlave {
  rounds = 0;
  increments = 0;
  writes = 0;
  readonly #name: string;
  readonly #segment;
  readonly #volume: FifoVolume;
  #ownAddress = 0;
  #counterAddress = 0;

  constructor(connect: Connect, name: string, segment) {
    super(connect);
    this.#name = name;
    this.#segment = segment;
    this.#volume = new FifoVolume(this.link, 1, segment);
  }

  /** For one writer at a time. */
  *prepare() {
    const table = new Uint8Array(56);
    table.set(entryOf(this.#segment));
    yield* this.send([11]);
    expect((yield* this.send([6], table))[1]).toBe(0);
    const counter =
      findEntry((yield* this.#volume.readDirectory()).bytes, "COUNTER") ??
      (yield* writeWholeFile(this.#volume, fileOf("COUNTER", stamped(0))));
    this.#counterAddress = counter.address;
    this.#ownAddress = (yield* writeWholeFile(
      this.#volume,
      fileOf(this.#name, stamped(0)),
    )).address;
  }

  *round() {
    yield* this.#writeOwnSector();
    yield* this.#incrementCounter();
    if (this.rounds++ % 4 === 0) {
      // Changes the directory, by guarded writes that race with the other writers'.
      const file = {
        ...fileOf(`${this.#name}.LOG`.slice(0, 8), stamped(this.rounds)),
        detail: this.rounds % 65536,
      };
      yield* writeWholeFile(this.#volume, file);
      expect(yield* readWholeFile(this.#volume, file.name)).toMatchObject({ detail: file.detail });
    }
  }

  *readCounter() {
    return stampOf(yield* this.#volume.read(this.#counterAddress, 1));
  }

  /** Reads and writes in one go: each read must see the write before it, and none after it. */
  *#writeOwnSector() {
    const stamps = [0, 1, 2, 3].map((step) => this.writes + step);
    const answers = yield* this.link.exchangeAll(
      stamps.flatMap((stamp) => [
        request(diskCommand(0, 1, this.#ownAddress)),
        request(diskCommand(1, 1, this.#ownAddress), stamped(stamp + 1)),
      ]),
    );
    const reads = answers.filter(({ data }) => data.length > 0);
    expect(reads.map(({ data }) => stampOf(data))).toEqual(stamps);
    this.writes += stamps.length;
  }

  /** An open that ran twice would soon use up the slave's eight, and a second close is an error. */
  *#incrementCounter() {
    const { drive, offset } = this.#segment;
    const opened = yield* this.send([3, 0, drive, ...word(offset + this.#counterAddress)]);
    expect(opened[5]).toBe(0);
    const handle = [opened[6], opened[7]];
    if ((yield* this.send([3, 1, ...handle]))[5] === 0) {
      yield* this.#volume.write(this.#counterAddress, stamped((yield* this.readCounter()) + 1));
      this.increments++;
    }
    expect((yield* this.send([3, 3, ...handle]))[5]).toBe(0);
    expect((yield* this.send([3, 3, ...handle]))[5]).toBe(3);
  }
}
