// Sixteen slaves send random commands while connections drop and the master crashes. What each has
// been told must agree with what every other has been told.
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import type { Channel, Connect } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { waitUntil } from "#task";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import { diskCommand, entryOf, sectorOf, segmentNamed, word } from "../../support/raw-slave.ts";
import { accountOf } from "../../support/test-system.ts";
import { LinkedSlave } from "../../support/writers.ts";

const SLAVES = 16;
const STEPS = 40;
const FETCH_BUFFER = [8, 0, 1];
const STORE_BUFFER = [8, 1, 1];
const BUFFER_CODE = 3;
const ACTIONS = [
  "lockFile",
  "assign",
  "assign",
  "write",
  "read",
  "countInBuffer",
  "boot",
  "rubbish",
] as const;
/** With the clock stopped no lock times out, so every wait ends only because its holder is served. */
const STOPPED_CLOCK = { now: () => 0 };

class World {
  system = systemOnFile({ ...STOPPED_CLOCK, homeSectors: { cpm: 0, microdoz: 64 } });
  /** Who has been told that they hold each lock. */
  readonly holders = new Map<string, string>();
  readonly seen = { drops: 0, crashes: 0, refusals: 0, waits: 0, counts: 0, writes: 0 };
  readonly #channels = new Set<Channel>();
  readonly #dice: number[];

  constructor(dice: number[]) {
    this.#dice = dice;
  }

  /** Any answer may be lost with its connection, or with the master. */
  connectionFor(name: string): Connect {
    return (listener, key) => {
      const { system } = this;
      let isLost = false;
      const received = (message) => {
        const roll = this.#dice.pop() ?? Infinity;
        if (roll < 2 && system === this.system) {
          this.#crash();
        } else if (roll < 30 && typeof message !== "string") {
          this.seen.drops++;
          isLost = true;
          channel.close(1006, "");
        }
        if (!isLost && system === this.system) {
          listener.received(message);
        }
      };
      const channel = connectInProcess(system, accountOf(system, name))(
        { ...listener, received },
        key,
      );
      this.#channels.add(channel);
      return channel;
    };
  }

  take(lock: string, name: string) {
    expect(this.holders.get(lock), `${name} was given ${lock}`).toBeUndefined();
    this.holders.set(lock, name);
  }

  #crash() {
    this.seen.crashes++;
    this.system = afterCrash(this.system, {
      ...STOPPED_CLOCK,
      homeSectors: { cpm: 0, microdoz: 0 },
    });
    this.#channels.forEach((channel) => channel.close(1006, ""));
    this.#channels.clear();
  }
}

class Actor extends LinkedSlave {
  readonly #world: World;
  readonly #name: string;
  #segment: string | undefined;
  readonly #written = new Map<string, number>();

  constructor(world: World, name: string) {
    super(world.connectionFor(name), 0);
    this.#world = world;
    this.#name = name;
  }

  *lockFile(choice: number) {
    const address = 100 + (choice % 3);
    const handle = [...(yield* this.send([3, 0, 5, ...word(address)])).subarray(6, 8)];
    yield* this.#insist([3, 1, ...handle], 5);
    this.#world.take(`file ${address}`, this.#name);
    yield* this.send([4]);
    this.#world.holders.delete(`file ${address}`);
    expect((yield* this.send([3, 3, ...handle]))[5]).toBe(0);
    expect((yield* this.send([3, 2, ...handle]))[5]).toBe(3);
  }

  /** Its own home, or another's, which is private. */
  *assign(choice: number) {
    const owner = choice % 2 === 0 ? this.#name : `S${choice % SLAVES}`;
    const table = new Uint8Array(56);
    table.set(entryOf(segmentNamed(this.#world.system, `${owner}-M`)));
    yield* this.#insist([11], 1);
    this.#world.take("the disk table", this.#name);
    yield* this.send([4]);
    this.#world.holders.delete("the disk table");
    expect((yield* this.send([6], table))[1]).toBe(owner === this.#name ? 0 : 3);
    this.#world.seen.refusals += Number(owner !== this.#name);
    this.#segment = owner === this.#name ? owner : this.#segment;
  }

  /** Some addresses are past the segment's end, in the next account's home. */
  *write(choice: number) {
    const address = 60 + (choice % 8);
    const isAllowed = this.#segment !== undefined && address < 64;
    expect((yield* this.send(diskCommand(1, 1, address), sectorOf(choice)))[16]).toBe(
      isAllowed ? 0 : 8,
    );
    if (isAllowed) {
      this.#written.set(`${address}`, choice);
      this.#world.seen.writes++;
    }
  }

  *read(choice: number) {
    const address = 60 + (choice % 8);
    const command = new Uint8Array(32);
    command.set(diskCommand(0, 1, address));
    const { data } = yield* this.link.exchange(command);
    const isAllowed = this.#segment !== undefined && address < 64;
    expect(data[0]).toBe(isAllowed ? (this.#written.get(`${address}`) ?? 0x20) : undefined);
  }

  *countInBuffer() {
    const { data } = yield* this.#insist(FETCH_BUFFER, BUFFER_CODE);
    const buffer = Buffer.from(data);
    expect(buffer.readUInt32LE()).toBe(this.#world.seen.counts);
    buffer.writeUInt32LE(++this.#world.seen.counts);
    expect((yield* this.send(STORE_BUFFER, buffer))[BUFFER_CODE]).toBe(0);
  }

  *boot() {
    yield* this.send([0]);
    this.#segment = undefined;
  }

  /** Commands that only ask, with arguments that make no sense. */
  *rubbish(choice: number) {
    const number = [2, 4, 7, 12, 16, 17][choice % 6];
    expect((yield* this.send([number, choice, choice ^ 0x55, 255 - choice]))[0]).toBe(number);
  }

  /** Asks until the answer's code is 0. */
  *#insist(request: number[], codeIndex: number) {
    const command = new Uint8Array(32);
    command.set(request);
    for (;;) {
      const answer = yield* this.link.exchange(command);
      if (answer.command[codeIndex] === 0) {
        return answer;
      }
      this.#world.seen.waits++;
    }
  }
}

const sample = <Value>(arbitrary: fc.Arbitrary<Value>, count: number) =>
  fc.sample(fc.noBias(arbitrary), count);

test("one holder a lock, no access without a right, and every slave finishes", async () => {
  const world = new World(sample(fc.nat(999), 6000));
  const names = Array.from({ length: SLAVES }, (_, index) => `S${index}`);
  names.forEach((name) => world.system.ensureHomes(accountOf(world.system, name)));
  const actors = names.map((name) => new Actor(world, name));
  onTestFinished(() => actors.forEach(({ link }) => link.close()));
  const steps = sample(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(255)), SLAVES * STEPS);

  await Promise.all(
    actors.map(async (actor) => {
      const ownSteps = steps.splice(0, STEPS);
      await actor.run(waitUntil(() => actor.link.state === "attached"));
      for (const [action, choice] of ownSteps) {
        await actor.run(actor[action](choice));
      }
    }),
  );
  expect(Object.entries(world.seen).filter(([, count]) => count === 0)).toEqual([]);
});
