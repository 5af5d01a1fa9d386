// A seeded conversation between many slaves and a master: every one of JOEMAST's commands, mostly
// as a program would send it and often not. Each line of the transcript is one command's answer.
// It uses nothing but frames, so any master can be put through it.
import { crc32 } from "node:zlib";
import type { System } from "#server/system/system";
import { attachRaw, diskCommand, entryOf, word, type RawSlave } from "./raw-slave.ts";

const ACCOUNTS = ["operator", "operator", "ann", "ann", "bob", "bob", "cy", "cy", "di", "di"];
/** Where the printers are, with their neighbours, and the first slaves' and an absent slave's. */
const DEVICES = [0, 3, 7, 9, 10, 14, 15, 17, 19, 33, 99, 103, 126, 127, 128, 129, 129, 130, 131];
/** Answers to these come from SYSTEM, whose files change from release to release. */
const SYSTEM_DRIVE = 5;

export const CONVERSATION_OPTIONS = {
  hardDrives: [10, 10],
  homeSectors: { cpm: 0, microdoz: 0 },
  spool: { printers: { 129: { mode: "direct" } } },
} as const;

/** A linear congruential generator, so that no library's upgrade changes the conversation. */
function chance(seed: number) {
  let state = seed;
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const oneOf = <Item>(...items: Item[]) => items[below(items.length)]!;
  const bytes = (count: number) => Array.from({ length: count }, () => below(256));
  /** The usual value, or now and then any byte. */
  const mostly = (usual: number) => (below(12) === 0 ? below(256) : usual);
  return { below, oneOf, bytes, mostly };
}

/** `start` makes a system with `CONVERSATION_OPTIONS` and that clock. */
export async function converse(
  start: (now: () => number) => System,
  seed: number,
  steps: number,
): Promise<string[]> {
  const { below, oneOf, bytes, mostly } = chance(seed);
  let time = new Date(2026, 0, 15, 12).getTime();
  const system = start(() => time);
  const slaves: RawSlave[] = [];
  for (const account of ACCOUNTS) {
    slaves.push(await attachRaw(system, account));
  }
  const owner = system.accounts.findByName("ann");
  const segments = (["open", "open", "private", "menu", "system"] as const).map((access, index) =>
    system.createSegment({
      name: `TALK${index}`,
      kind: "microdoz",
      drive: 6,
      sectors: 256 * (index + 1),
      access,
      owner: access === "private" ? owner : undefined,
    }),
  );
  const transcript: string[] = [];
  const handles = [0];

  /** The bytes that the command leaves unsaid are noise, which the answer must keep. */
  async function send(slave: RawSlave, command: number[], data: ArrayLike<number> = []) {
    const whole = [...command, ...bytes(32 - command.length)];
    slave.post(whole, below(60) === 0 ? bytes(oneOf(0, 55, 256, 511)) : data);
    const message = await slave.next((each) => each !== '{"type":"messages"}');
    const heading = `${slave.number} ${whole.slice(0, 3).join(",")}`;
    if (typeof message === "string") {
      transcript.push(`${heading} ${JSON.parse(message).type}`);
      return undefined;
    }
    const answer = { command: [...message.subarray(4, 36)], data: message.slice(36) };
    const changes = answer.command.flatMap((byte, at) =>
      byte === whole[at] ? [] : `${at + 1}=${byte}`,
    );
    const isFromSystem = whole[0] === 0 || (whole[0] === 1 && (whole[2]! & 0x7f) === SYSTEM_DRIVE);
    const sum = isFromSystem ? "" : `:${crc32(answer.data).toString(16)}`;
    const rest = answer.data.length > 0 ? [`+${answer.data.length}${sum}`] : [];
    transcript.push([heading, ...changes, ...rest].join(" "));
    return answer;
  }

  function anyEntry() {
    const segment = oneOf(oneOf(...segments), segments[0]!, segments[1]!);
    const lock = oneOf(0, 0, 0, 0, 7);
    const part = { ...segment, offset: segment.offset + below(200), sectors: below(100) };
    const floppy = { drive: oneOf(1, 1, 3), sectors: below(3000) };
    const odd = { drive: oneOf(6, 7, 9), offset: 20_000, sectors: below(900) };
    return entryOf({ ...oneOf(segment, segment, segment, floppy, oneOf(part, odd)), lock });
  }

  async function storeTable(slave: RawSlave) {
    await send(slave, [oneOf(5, 5, 11, 11, 11, 4)]);
    if (below(20) === 0) {
      return;
    }
    for (let searches = below(3); searches > 0; searches--) {
      const { offset, sectors } = oneOf(...segments);
      const place = offset + oneOf(0, 0, sectors - 1, sectors, below(300));
      await send(slave, [7, mostly(1), mostly(oneOf(6, 6, 0x86, 1, 3)), ...word(place)]);
    }
    const table = new Uint8Array(56);
    for (const logicalDrive of oneOf([1], [1], [1, 2], [1, 7])) {
      table.set(anyEntry(), 8 * (logicalDrive - 1));
    }
    await send(slave, [6], table);
  }

  async function useDisk(slave: RawSlave) {
    const drive = below(5) > 0 ? 1 : oneOf(2, 7, 0, 8, SYSTEM_DRIVE);
    const address = below(3) > 0 ? below(6) : oneOf(255, 256, 511, 512, 1231, 1232, 65535);
    const operation = drive === SYSTEM_DRIVE ? 0 : oneOf(0, 0, 0, 1, 1, 1, 1, oneOf(255, 254, 2));
    const data = operation === 1 ? new Uint8Array(512).fill(below(256)) : [];
    await send(slave, diskCommand(operation, drive, address, below(3)), data);
  }

  async function lockFile(slave: RawSlave) {
    if (below(3) > 0) {
      await send(slave, [3, mostly(1 + below(3)), ...word(oneOf(...handles.slice(-4)))]);
      return;
    }
    const place = oneOf(...segments).offset + below(2);
    const answer = await send(slave, [3, 0, mostly(oneOf(6, 6, 0x86, 1)), ...word(place)]);
    if (answer?.command[5] === 0) {
      const handle = answer.command[6]! + 256 * answer.command[7]!;
      handles.push(handle);
      await send(slave, [3, oneOf(1, 1, 2), ...word(handle)]);
    }
  }

  async function changeBuffer(slave: RawSlave) {
    const buffer = mostly(oneOf(0, 0, 1));
    const fetched = await send(slave, [8, mostly(0), buffer]);
    if (fetched?.data.length === 512 && below(8) > 0) {
      const isState = below(4) === 0;
      const value = isState
        ? oneOf(0, 1, 2, 2, 2, 2, 2, 3)
        : oneOf(0, 0, slave.number, 1 + below(10));
      const index = 2 * oneOf(126, 127, 129, 131, 131) + (isState ? 0 : 1);
      await send(slave, [8, 1, buffer], fetched.data.with(index, value));
    } else {
      await send(slave, [8, 1, oneOf(1, 1, 2)], bytes(512));
    }
  }

  async function lockDrive(slave: RawSlave) {
    const fetched = await send(slave, [9, mostly(0)]);
    if (fetched && below(8) > 0) {
      const value = oneOf(0, 0, oneOf(slave.number, 255, oneOf(1, 16, 100)));
      await send(slave, fetched.command.with(1, 1).with(2 + oneOf(1, 3, 6, 6, 7, 29), value));
    }
  }

  async function format(slave: RawSlave) {
    const first = [13, mostly(65 + below(3)), oneOf(0, 0, 2, 4, 9), 0x20, 0, oneOf(255, 255, 3)];
    let answer = await send(slave, first);
    // Only a little of a long format is worth its room in the transcript.
    const length = transcript.length;
    for (let tracks = oneOf(2, 200, 200); tracks > 0 && answer?.command[4] === 0; tracks--) {
      slave.post(answer.command);
      answer = await slave.nextAnswer();
      transcript[length] = `${slave.number} formatted ${answer.command.slice(0, 7).join(",")}`;
    }
  }

  async function print(slave: RawSlave) {
    const count = oneOf(0, 1, 5, 26, 26, 26, 30);
    const command = [14, mostly(oneOf(0, 0, 0, 1, 2, 3, 4)), mostly(oneOf(...DEVICES))];
    await send(slave, [...command, mostly(slave.number), 0, count]);
  }

  /** Enough to fill another slave's screen buffer. */
  async function flood(slave: RawSlave) {
    const burst = [14, 0, 9, slave.number, 0, 26, ...Buffer.from("abcdefghijklmnopqrstuvwxyz")];
    for (let bursts = 0; bursts < 70; bursts++) {
      await slave.send(burst);
    }
    for (let bursts = 0; bursts < 8; bursts++) {
      await send(slave, burst);
    }
    await send(slave, [14, 4, 9, slave.number]);
  }

  const time6 = () => [below(62), below(61), 12, 1 + below(31), oneOf(1, 2, 7, 13), 82 + below(40)];
  const deeds: [weight: number, deed: (slave: RawSlave) => unknown][] = [
    [30, useDisk],
    [14, storeTable],
    [20, lockFile],
    [8, changeBuffer],
    [7, lockDrive],
    [2, format],
    [20, print],
    [0.3, flood],
    [5, (slave) => send(slave, [2, oneOf(1, 0x81, 2, 7, 9), 0, 0, oneOf(0, 1, 3, 6, 6)])],
    [4, (slave) => send(slave, [12, oneOf(0, 1, 9), ...time6()])],
    [6, (slave) => send(slave, [15, oneOf(255, 129, 131, oneOf(...DEVICES))])],
    [5, (slave) => send(slave, [24, 0, mostly(oneOf(...DEVICES))], bytes(below(200)))],
    [1, (slave) => slave.send([26, 0, 1, below(3)])],
    [2, (slave) => send(slave, [oneOf(0, 0, 10, 200)])],
    [8, () => (time += oneOf(1, 999, 4000, 5000, 70_000))],
  ];
  const total = deeds.reduce((sum, [weight]) => sum + weight, 0);

  for (let step = 0; step < steps; step++) {
    let drawn = below(total * 10) / 10;
    const [, deed] = deeds.find(([weight]) => (drawn -= weight) < 0) ?? deeds[0]!;
    const index = below(slaves.length);
    await deed(slaves[index]!);
    if (below(150) === 0) {
      await slaves[index]!.leave();
      slaves[index] = await attachRaw(system, ACCOUNTS[index]);
    }
  }
  return transcript;
}
