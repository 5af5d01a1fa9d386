// A slave that is only frames, with a range of SHARED to itself.
import { once } from "node:events";
import WebSocket from "ws";
import {
  CARRY,
  decodeFrame,
  diskAccess,
  DiskOperation,
  encodeDiskTable,
  encodeFrame,
  lockDiskTable,
  NO_DATA,
  SECTOR_SIZE,
  SLAVE_COUNT,
  storeDiskTable,
  type DiskTableEntry,
  type Frame,
} from "#protocol";
import type { SystemAddress } from "./servers.ts";

const LOGICAL_DRIVE = 1;

export class FrameSlave {
  readonly #socket: WebSocket;
  readonly #firstSector: number;
  #serial = 0;
  #writes = 0;
  /** Answers come in order. */
  readonly #waiting: { resolve: (answer: Frame) => void; reject: (error: Error) => void }[] = [];
  /** What each of its sectors should hold; undefined against the echo, which has no disk. */
  readonly #contents: Map<number, Buffer> | undefined;

  constructor(socket: WebSocket, firstSector: number, hasDisk: boolean) {
    this.#socket = socket;
    this.#firstSector = firstSector;
    this.#contents = hasDisk ? new Map() : undefined;
    socket.on(
      "message",
      (frame: Buffer, isBinary) =>
        isBinary && this.#waiting.shift()?.resolve(decodeFrame(frame) as Frame),
    );
    socket.on("error", () => socket.terminate());
    socket.on("close", () =>
      this.#waiting.forEach(({ reject }) => reject(new Error("A slave was cut off."))),
    );
  }

  send(command: Uint8Array, data: Uint8Array = NO_DATA): Promise<Frame> {
    this.#socket.send(encodeFrame({ serial: ++this.#serial, command, data }));
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** No two writes are alike. */
  async write(sector: number): Promise<void> {
    const data = Buffer.alloc(SECTOR_SIZE, `${this.#firstSector}/${++this.#writes} `);
    this.#contents?.set(sector, data);
    await this.#access(DiskOperation.write, sector, data);
  }

  /** Of a sector that has been written. */
  async read(sector: number): Promise<void> {
    const expected = this.#contents?.get(sector);
    const { data } = await this.#access(DiskOperation.read, sector);
    if (this.#contents && !expected?.equals(data)) {
      throw new Error("A sector did not hold what was written to it.");
    }
  }

  async #access(operation: number, sector: number, data?: Uint8Array): Promise<Frame> {
    const diskAddress = this.#firstSector + sector;
    const command = diskAccess.create({
      operation,
      logicalDrive: LOGICAL_DRIVE,
      count: 1,
      diskAddress,
    });
    const answer = await this.send(command, data);
    if (diskAccess.read(answer.command).flags & CARRY) {
      throw new Error("A sector could not be read or written.");
    }
    return answer;
  }
}

export async function attachSlave(
  { fifoUrl, headers }: SystemAddress,
  shared?: DiskTableEntry,
  firstSector = 0,
): Promise<FrameSlave> {
  const socket = new WebSocket(fifoUrl, { headers });
  await once(socket, "message");
  const slave = new FrameSlave(socket, firstSector, shared !== undefined);
  if (shared) {
    await Promise.all([
      slave.send(lockDiskTable.create()),
      slave.send(storeDiskTable.create(), encodeDiskTable([shared])),
    ]);
  }
  return slave;
}

/** A full system's slaves, each with so many sectors. They last until their server ends. */
export async function attachSlaves(
  { fifoUrl, headers, call }: SystemAddress,
  sectorsEach: number,
): Promise<FrameSlave[]> {
  const shared = (await (await call?.("segments/SHARED"))?.json()) as DiskTableEntry | undefined;
  const slaves: FrameSlave[] = [];
  for (let index = 0; index < SLAVE_COUNT; index++) {
    const firstSector = (shared?.directorySectors ?? 0) + index * sectorsEach;
    slaves.push(await attachSlave({ fifoUrl, headers }, shared, firstSector));
  }
  await Promise.all(
    slaves.flatMap((slave) =>
      Array.from({ length: sectorsEach }, (_, sector) => slave.write(sector)),
    ),
  );
  return slaves;
}
