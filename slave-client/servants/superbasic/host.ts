// All that the language needs of the machine around it.
import type { Edition } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import type { Memory } from "../../z80/index.ts";
import type { Line, LineOptions } from "../multidos/index.ts";
import { VideoCode } from "../trs80/index.ts";

/** The video driver's codes, as text. */
export const Control = {
  newLine: String.fromCharCode(VideoCode.newLine),
  cursorOn: String.fromCharCode(VideoCode.cursorOn),
  cursorOff: String.fromCharCode(VideoCode.cursorOff),
  clearScreen: String.fromCharCode(VideoCode.home, VideoCode.eraseToEnd),
} as const;

export type HostMemory = Memory;

/** Positions count from 0 at the top left, row by row. */
export interface HostScreen {
  readonly columns: number;
  readonly rows: number;
  cursor: number;
  /** The cursor's column in characters, which may be double width. */
  readonly column: number;
  write(text: string): Task<void>;
  readCell(position: number): number;
  writeCell(position: number, code: number): void;
  isLit(x: number, y: number): boolean;
  setLit(x: number, y: number, isLit: boolean): void;
}

export interface HostKeyboard {
  /** Pasted text waits, or the host has no screen: nobody will answer an unexpected question. */
  readonly isScripted: boolean;
  readKey(): Task<number>;
  /** Zero if no key waits. The FOR loops show whether the program is at work meanwhile. */
  pollKey(loopPositions: () => number[]): Task<number>;
  /** The same, but the key stays there, and looking is no sign that the program is idle. */
  peekKey(): number;
  /** Echoes the line, and leaves the cursor on a new one. */
  readLine(options?: LineOptions): Task<Line>;
  /** Waits out a SHIFT-@, and says whether BREAK has been pressed. Other keys stay. */
  isInterrupted(): Task<boolean>;
}

export interface HostFile {
  /** The same for the same file, however it was named. */
  readonly identity: string;
  readonly size: number;
  readonly recordLength: number;
  /** Gives fewer bytes at the end of the file. */
  read(position: number, length: number): Task<Uint8Array>;
  write(position: number, data: Uint8Array): Task<void>;
  /** Where others may write the file too: keeps them from it until `close`. */
  claim?(): Task<void>;
  /** Makes the file empty. */
  empty(): Task<void>;
  close(): Task<void>;
}

/** These throw `BasicError`. */
export interface HostFiles {
  /** With a record length, a file that does not exist is created. */
  open(filespec: string, newRecordLength?: number): Task<HostFile>;
  load(filespec: string, toRun: boolean): Task<Uint8Array>;
  /** Whether the password allowed no more than running the file that was loaded last. */
  readonly wasExecuteOnly?: boolean;
  save(filespec: string, data: Uint8Array): Task<void>;
  kill(filespec: string): Task<void>;
  /** The DOS's words for the last error that it gave BASIC. */
  readonly lastError: string;
}

export interface CallRegisters {
  readonly a: number;
  readonly de: number;
  readonly hl: number;
}

/** The places where a checkpoint may be taken. */
export const Rest = { prompt: "superbasic.prompt", running: "superbasic.running" } as const;

export interface Host {
  readonly edition: Edition;
  readonly memory: HostMemory;
  readonly screen: HostScreen;
  readonly keyboard: HostKeyboard;
  readonly files: HostFiles;
  /** The highest address that the DOS leaves to programs. */
  readonly topOfMemory: number;
  print(text: string): Task<void>;
  /** Lets the spooler print what it has been given. */
  endPrinting(): void;
  /** A host that takes no checkpoints has none. */
  offerRest?(place: (typeof Rest)[keyof typeof Rest]): Task<void>;
  spend(tStates: number): Task<void>;
  /** Unlike `memory`, these reach the keyboard and whatever else is mapped. */
  peek(address: number): number;
  poke(address: number, value: number): void;
  readPort(port: number): number;
  writePort(port: number, value: number): void;
  /** Z80 code that runs from now on may push below this address. */
  setStack(address: number): void;
  /** False if the code did not return, but jumped to READY. */
  call(address: number, registers: CallRegisters): Task<boolean>;
  setInterrupts(areEnabled: boolean): void;
  /** MM/DD/YY HH:MM:SS */
  dateAndTime(): string;
  /** A byte that nobody can foretell. */
  randomByte(): number;
  /** The command may use memory up to `topOfMemory`. */
  runCommand(command: string, topOfMemory: number): Task<void>;
  debug(): Task<void>;
}
