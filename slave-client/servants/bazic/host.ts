// All that the language needs of the machine around it.
import type { Volume } from "#disk-store/formats/volume";
import type { DiskTableEntry } from "#protocol";
import type { Task } from "#task";
import type { Carried } from "../../board/carrier.ts";

export const CONTROL_C = 0x03;

/** The places where a checkpoint may be taken. */
export const Rest = { ready: "bazic.ready", running: "bazic.running" } as const;

/** Devices are numbered 0-7. */
export interface HostConsole {
  write(device: number, text: string): Task<void>;
  /** Echoes all but the closing Return. Undefined if Control-C ended it. */
  readLine(device: number, template: string, canCancel: boolean): Task<string | undefined>;
  readKey(device: number): Task<number>;
  hasKey(device: number): Task<boolean>;
  canWrite(device: number): Task<boolean>;
  /** Whether Control-C has been typed. Keys after it are left for the program. */
  takeControlC(device: number): Task<boolean>;
  clearScreen(device: number): Task<void>;
  moveCursor(device: number, row: number, column: number): Task<void>;
  releasePrinters(): Task<void>;
}

/** A segment or floppy, whichever logical drive it may be on. */
export interface HostDisk {
  /** The same for the same disk. */
  readonly key: string;
  readonly place: DiskTableEntry;
  /** Throws `DiskError` once the disk is on no logical drive. */
  volume(): Task<Volume>;
  /** A directory that may be stale, to guess from. */
  lastDirectory(): Uint8Array | undefined;
  isReadOnly(): boolean;
  openLock(address: number): Task<HostLock>;
  /** One that is open already. */
  lockOf(handle: number): HostLock;
}

export interface HostLock {
  readonly handle: number;
  /** False if another slave has it. */
  take(): Task<boolean>;
  release(): void;
  close(): void;
}

export interface HostMemory {
  readByte(address: number): number;
  writeByte(address: number, value: number): void;
  read(address: number, length: number): Uint8Array;
  write(address: number, data: Uint8Array): void;
}

/** Hints for the host's judgement of whether the program is only waiting for a key. */
export interface HostPolls extends Carried {
  /** The program has started, or had a key. */
  noteKey(): void;
  noteOutput(): void;
  /** A step counts as a millisecond. */
  noteEmptyPoll(stepsRun: number): Task<void>;
  sleep(milliseconds: number): Task<void>;
}

export interface Host {
  readonly console: HostConsole;
  readonly memory: HostMemory;
  /** The addresses that the program and its variables are reckoned to take. */
  readonly workspace: { readonly start: number; readonly end: number };
  readonly isControlCEnabled: boolean;
  /** How many steps may run before `rest` is due. */
  readonly stepsPerTurn: number;
  rest(steps: number): Task<void>;
  offerRest(place: (typeof Rest)[keyof typeof Rest]): Task<void>;
  /** In milliseconds. */
  now(): number;
  /** From 0 up to 1. */
  random(): number;
  /** The program's simple variables and FOR loops show whether a loop that polls is getting anywhere. */
  watchPolls(numbers: Float64Array, loopPositions: () => number[]): HostPolls;
  /** MicroDoZ's attribute field, which hides the files of other fields. */
  readonly fileAttribute: number;
  /** Undefined if the drive holds no MicroDoZ disk. With no number, the default drive. */
  disk(logicalDrive?: number): HostDisk | undefined;
  diskAt(place: DiskTableEntry): HostDisk;
  readPort(port: number): number;
  writePort(port: number, value: number): void;
  call(address: number, argument: number): Task<number>;
  /** Returns why the command failed, if it did. One that starts a program does not come back. */
  runCommand(command: string): Task<string | undefined>;
  leave(): never;
  reboot(): Task<void>;
}
