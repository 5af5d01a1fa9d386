// The utilities' questions. BREAK at any of them throws `Cancelled`.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { Key, VideoCode } from "../trs80/index.ts";
import { CommandError } from "./dos/errors.ts";
import { showInPages } from "./dos/pager.ts";
import type { Session } from "./session.ts";

export const ENTER = "\r";
export const CLEAR = String.fromCharCode(Key.clear);

/** Like any other failure, it also drops the commands that follow on the line. */
export class Cancelled extends CommandError {
  constructor() {
    super("Stopped.");
  }
}

/** False if it was cancelled. */
export function* completes(work: Task<void>): Task<boolean> {
  try {
    yield* work;
    return true;
  } catch (error) {
    if (error instanceof Cancelled) {
      return false;
    }
    throw error;
  }
}

export function letterOf(key: number): string {
  return String.fromCharCode(key).replace(/[a-z]/, (letter) => letter.toUpperCase());
}

/** Piped text has an answer on each line, and that line's end must not answer the next question. */
export function skipPastedLineEnd({ machine: { keyboard } }: Session): void {
  if (keyboard.isNextPasted && keyboard.peek() === Key.enter) {
    keyboard.take();
  }
}

export function* showTitle({ console, model }: Session, title: string): Task<void> {
  yield* console.clear();
  yield* console.printLine(`${model.system} ${title}\r`);
}

/** For a long job, between two of its steps. */
export function* heedBreak({ console }: Session): Task<void> {
  if (yield* console.isInterrupted()) {
    throw new Cancelled();
  }
}

/** As one job for the spooler. */
export function* sendToPrinter({ devices }: Session, lines: readonly string[]): Task<void> {
  for (const byte of bytesOf(lines.map((line) => line + ENTER).join(""))) {
    yield* devices.put("PR", byte);
  }
  devices.endPrinting();
}

export function* printPages({ console, display }: Session, lines: readonly string[]): Task<void> {
  if (!(yield* showInPages(console, lines, display.ram.rows - 1))) {
    throw new Cancelled();
  }
}

/** One keystroke of those in `choices`. Others are ignored. */
export function* askKey(session: Session, prompt: string, choices: string): Task<string> {
  const { console } = session;
  yield* console.print(prompt);
  yield* console.put(VideoCode.cursorOn);
  let key: number;
  do {
    key = yield* console.readKey();
  } while (key !== Key.break && !choices.includes(letterOf(key)));
  skipPastedLineEnd(session);
  yield* console.put(VideoCode.cursorOff);
  yield* console.printLine(letterOf(key).replace(/[^ -~]/, ""));
  if (key === Key.break) {
    throw new Cancelled();
  }
  return letterOf(key);
}

export function* askText(session: Session, prompt: string, maxLength?: number): Task<string> {
  const text = yield* session.console.ask(prompt, maxLength);
  if (text === undefined) {
    skipPastedLineEnd(session);
    throw new Cancelled();
  }
  return text.trim();
}

/** Asks until `read` makes something of the answer, which it gets in upper case. */
export function* askFor<Value>(
  session: Session,
  prompt: string,
  read: (answer: string) => Value | undefined,
): Task<Value> {
  for (;;) {
    const value = read((yield* askText(session, prompt)).toUpperCase());
    if (value !== undefined) {
      return value;
    }
  }
}

/** Reads one of these letters. No answer is the first of them. */
export function oneOf(letters: string): (answer: string) => string | undefined {
  return (answer) => [...letters].find((letter) => answer === "" || answer.startsWith(letter));
}

export function hexOf(answer: string, most = 0xffff): number | undefined {
  const value = /^[\dA-F]+H?$/.test(answer) ? parseInt(answer, 16) : Infinity;
  return value <= most ? value : undefined;
}

/** For work that nothing else may come in the middle of. */
export function* withoutMinidos({ memory, at }: Session, work: Task<void>): Task<void> {
  const before = memory.readByte(at.MMB);
  memory.writeByte(at.MMB, 1);
  try {
    yield* work;
  } finally {
    memory.writeByte(at.MMB, before);
  }
}
