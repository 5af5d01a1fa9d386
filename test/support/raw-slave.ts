// A slave that is only frames. Its bytes are spelled out from the manual, not from protocol/, so
// that a wrong layout cannot agree with itself.
import type { Connect, Message } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import type { System } from "#server/system/system";
import { accountOf } from "./test-system.ts";

export const word = (value: number) => [value & 0xff, (value >> 8) & 0xff];
export const sectorOf = (fill: number) => new Uint8Array(512).fill(fill);

export function frameOf(serial: number, command: number[], data: ArrayLike<number> = []) {
  const frame = Buffer.alloc(36 + data.length);
  frame.writeUInt32LE(serial);
  frame.set(command, 4);
  frame.set(data, 36);
  return frame;
}

export function diskCommand(operation: number, logicalDrive: number, address: number, count = 1) {
  return [1, operation, logicalDrive | 0x80, 0, 0, count, 0, 0, 0, 0, 0, 0, 0, 0, ...word(address)];
}

export function entryOf({ drive = 0, sectors = 0, directorySectors = 4, offset = 0, lock = 0 }) {
  return [drive, ...word(-sectors), directorySectors, ...word(offset), lock, 0];
}

export function answerOf(frame: Uint8Array) {
  const bytes = Buffer.from(frame);
  // `byte` and `word` count from 1, as the manual does.
  const byte = (position: number) => bytes[3 + position];
  return {
    serial: bytes.readUInt32LE(),
    command: [...bytes.subarray(4, 36)],
    data: new Uint8Array(bytes.subarray(36)),
    byte,
    word: (position: number) => bytes.readUInt16LE(3 + position),
    /** Command 1's error code, or 0. */
    diskError: byte(18) & 1 ? byte(17) : 0,
  };
}

export class RawSlave {
  readonly channel;
  readonly closed: Promise<{ code: number; reason: string }>;
  number = 0;
  resumeKey = "";
  serial = 0;
  readonly #inbox: Message[] = [];
  #notify = () => {};

  constructor(connect: Connect, resumeKey?: string) {
    let closed;
    this.closed = new Promise((resolve) => (closed = resolve));
    const received = (message: Message) => {
      this.#inbox.push(message);
      this.#notify();
    };
    this.channel = connect(
      { received, closed: (code, reason) => closed({ code, reason }) },
      resumeKey,
    );
  }

  async attached() {
    const notice = JSON.parse(String(await this.next()));
    this.number = notice.slave;
    this.resumeKey = notice.resume;
    return this;
  }

  async next(isWanted = (_: Message) => true) {
    while (!this.#inbox.some(isWanted)) {
      await new Promise<void>((resolve) => (this.#notify = resolve));
    }
    return this.#inbox.splice(this.#inbox.findIndex(isWanted), 1)[0]!;
  }

  post(command: number[], data?: ArrayLike<number>) {
    this.channel.send(frameOf(++this.serial, command, data));
  }

  /** Word of messages may overtake an answer that waits for the disk. It is left for `next`. */
  async nextAnswer() {
    const message = await this.next((each) => each !== '{"type":"messages"}');
    if (typeof message === "string") {
      throw new Error(`Expected a frame, and got ${message}`);
    }
    return answerOf(message);
  }

  send(command: number[], data?: ArrayLike<number>) {
    this.post(command, data);
    return this.nextAnswer();
  }

  /** Stores a table with these on drives 1, 2 and so on. Gives Command 6's code. */
  async assign(...extents: object[]) {
    const table = new Uint8Array(56);
    table.set(extents.flatMap(entryOf));
    await this.send([11]);
    return (await this.send([6], table)).byte(2);
  }

  read(logicalDrive: number, address: number) {
    return this.send(diskCommand(0, logicalDrive, address));
  }

  async write(logicalDrive: number, address: number, data: Uint8Array) {
    return (await this.send(diskCommand(1, logicalDrive, address), data)).diskError;
  }

  /** Formats a floppy to the end or the first error, and gives every answer. */
  async format(unit: number, size = "C", fill = 0x20) {
    const answers = [await this.send([13, size.charCodeAt(0), unit, fill, 0, 0xff, 0xff])];
    while (answers.at(-1)!.byte(5) === 0 && answers.at(-1)!.byte(7) > 0) {
      answers.push(await this.send(answers.at(-1)!.command));
    }
    return answers;
  }

  async leave(code = 1000) {
    this.channel.close(code, "");
    await this.closed;
  }
}

export function attachRaw(system: System, accountName = "operator", resumeKey?: string) {
  return new RawSlave(
    connectInProcess(system, accountOf(system, accountName)),
    resumeKey,
  ).attached();
}

export function segmentNamed(system: System, name: string) {
  return system.listSegments().find((segment) => segment.name === name)!;
}
