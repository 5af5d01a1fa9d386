// What crosses the FIFO. A binary frame is:
//
//   1-4      5-36             37-
//   serial   command string   data
import { COMMAND_SIZE } from "./commands.ts";
import { SECTOR_SIZE } from "./disk-table.ts";
import { doubleWord } from "./layout.ts";

export const PROTOCOL_VERSION = 1;
export const DEFAULT_SYSTEM = "main";

/** Enough for a 32 KB program to load in one round trip. */
export const MAX_UNANSWERED_FRAMES = 64;

const serialField = doubleWord(1);
const COMMAND_START = 4;
const DATA_START = COMMAND_START + COMMAND_SIZE;

export const MAX_FRAME_SIZE = DATA_START + SECTOR_SIZE;
export const NO_DATA: Uint8Array = new Uint8Array(0);

export interface Frame {
  readonly serial: number;
  readonly command: Uint8Array;
  readonly data: Uint8Array;
}

export function encodeFrame(frame: Frame): Uint8Array {
  return encodeFrameWith((length) => new Uint8Array(length), frame);
}

/** For a host that has a cheaper source of memory. Every byte that `allocate` gives is overwritten. */
export function encodeFrameWith(
  allocate: (length: number) => Uint8Array,
  { serial, command, data }: Frame,
): Uint8Array {
  const bytes = allocate(DATA_START + data.length);
  serialField.set(bytes, serial);
  bytes.set(command, COMMAND_START);
  bytes.set(data, DATA_START);
  return bytes;
}

/** The frame has its own copy of the bytes. Undefined if their length is impossible. */
export function decodeFrame(received: Uint8Array): Frame | undefined {
  if (received.length < DATA_START || received.length > MAX_FRAME_SIZE) {
    return undefined;
  }
  // Copied apart, since an array as short as a command needs no memory outside the heap.
  return {
    serial: serialField.get(received),
    command: new Uint8Array(received.subarray(COMMAND_START, DATA_START)),
    data: received.length > DATA_START ? new Uint8Array(received.subarray(DATA_START)) : NO_DATA,
  };
}

/** The master's text frames. */
export type Notice =
  | {
      type: "attached";
      version: number;
      slave: number;
      resume: string;
      /** The slave was put out, and holds nothing. No frame after this serial has taken effect. */
      newSeatAfter?: number;
    }
  | { type: "reset" }
  | { type: "messages" }
  | { type: "rekey"; resume: string };

/** How often the master pings: well inside a proxy's usual 60 seconds. */
export const HEARTBEAT_MS = 20_000;

/** Goes with each ping to a slave that asks for it, since a page cannot see pings. */
export const ALIVE_NOTICE = JSON.stringify({ type: "alive" });

export function encodeNotice(notice: Notice): string {
  return JSON.stringify(notice);
}

/** Undefined for anything unknown, so that a later master may add notices. */
export function decodeNotice(message: string): Notice | undefined {
  let parsed: Record<string, unknown> | null;
  try {
    parsed = JSON.parse(message) as Record<string, unknown> | null;
  } catch {
    return undefined;
  }
  const { type, version, slave, resume, newSeatAfter } = parsed ?? {};
  if (type === "reset" || type === "messages") {
    return { type };
  }
  if (type === "rekey" && typeof resume === "string") {
    return { type, resume };
  }
  const isComplete =
    typeof version === "number" && typeof slave === "number" && typeof resume === "string";
  const seat = typeof newSeatAfter === "number" ? { newSeatAfter } : {};
  return type === "attached" && isComplete ? { type, version, slave, resume, ...seat } : undefined;
}
