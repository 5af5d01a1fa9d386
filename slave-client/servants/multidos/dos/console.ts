// The keyboard and display as the firmware's own programs use them: through the DCBs, so that
// drivers, links and routes apply. Text has one character a byte, and "\r" ends a line.
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { Key, VideoCode, type KeyboardDriver, type VideoDriver } from "../../trs80/index.ts";
import type { Devices } from "./devices.ts";
import type { DoFiles } from "./do-files.ts";

const TAB_WIDTH = 8;
const FIRST_PRINTABLE = 0x20;
/** The longest line that B can count. */
const MAX_LINE_LENGTH = 255;
/** A program's own keyboard driver may need several scans before it gives a key. */
const SCAN_T_STATES = 400;

export interface LineOptions {
  readonly maxLength?: number;
  /** Is shown each key typed on an empty line. True ends the line there, with that key unechoed. */
  readonly endsAtOnce?: (key: number) => Task<boolean>;
}

export interface Line {
  readonly text: string;
  /** ENTER, BREAK, or a key that `endsAtOnce` took. */
  readonly lastKey: number;
}

export interface ConsoleParts {
  readonly devices: Devices;
  readonly keyboard: KeyboardDriver;
  readonly video: VideoDriver;
  readonly doFiles: DoFiles;
}

export class Console {
  /** What should not be left undone while a person thinks. */
  beforeWaiting: (() => Task<void>) | undefined;
  readonly #machine: Machine;
  readonly #devices: Devices;
  readonly #keyboard: KeyboardDriver;
  readonly #video: VideoDriver;
  readonly #doFiles: DoFiles;

  constructor(machine: Machine, { devices, keyboard, video, doFiles }: ConsoleParts) {
    this.#machine = machine;
    this.#devices = devices;
    this.#keyboard = keyboard;
    this.#video = video;
    this.#doFiles = doFiles;
  }

  put(code: number): Task<void> {
    return this.#devices.put("DO", code);
  }

  *print(text: string): Task<void> {
    for (const character of text) {
      yield* this.put(character.charCodeAt(0) & 0xff);
    }
  }

  printLine(text = ""): Task<void> {
    return this.print(`${text}\r`);
  }

  *printLines(lines: readonly string[]): Task<void> {
    for (const line of lines) {
      yield* this.printLine(line);
    }
  }

  /** Starts a new line, unless the cursor is at the start of one. */
  *endLine(): Task<void> {
    if (this.#video.column > 0) {
      yield* this.put(VideoCode.newLine);
    }
  }

  *clear(): Task<void> {
    yield* this.put(VideoCode.home);
    yield* this.put(VideoCode.eraseToEnd);
  }

  /** Zero if there is no key. */
  scan(): Task<number> {
    return this.#devices.get("KI");
  }

  readKey(): Task<number> {
    return this.#awaitKeyFrom(() => this.scan());
  }

  /** Between the pages of a listing. It gives ENTER at once if the keys are not a person's. */
  *pause(): Task<number> {
    const isForPerson = !this.#doFiles.isActive && !this.#devices.routing.targetOf("DO");
    return isForPerson ? yield* this.awaitPerson() : Key.enter;
  }

  /** A key that no DO file and no pasted text gives. With no screen, ENTER at once. */
  *awaitPerson(): Task<number> {
    const { video, keyboard } = this.#machine;
    if (!video.takesFrames || keyboard.hasPastedText || keyboard.isNextPasted) {
      return Key.enter;
    }
    return yield* this.#awaitKeyFrom(() => this.#keyboard.scan());
  }

  /** For long listings and loops: waits out a SHIFT-@, and says whether BREAK has been pressed. */
  *isInterrupted(): Task<boolean> {
    const keyboard = this.#keyboard;
    const isBroken =
      keyboard.takeBreak() ||
      (keyboard.takePause() && (yield* this.#awaitKeyFrom(() => keyboard.scan())) === Key.break);
    if (isBroken) {
      this.#doFiles.stop();
    }
    return isBroken;
  }

  /** Undefined if BREAK ends it. */
  *ask(prompt: string, maxLength?: number): Task<string | undefined> {
    yield* this.print(prompt);
    const { text, lastKey } = yield* this.readLine({ maxLength });
    return lastKey === Key.break ? undefined : text;
  }

  *readLine({ maxLength = MAX_LINE_LENGTH, endsAtOnce }: LineOptions = {}): Task<Line> {
    let text = "";
    yield* this.put(VideoCode.cursorOn);
    yield* this.#devices.saveRoutedFiles();
    for (;;) {
      const key = yield* this.readKey();
      const isTaken = text === "" && endsAtOnce !== undefined && (yield* endsAtOnce(key));
      if (isTaken || key === Key.enter || key === Key.break) {
        this.#skipPastedEnterAfter(key);
        yield* this.put(VideoCode.cursorOff);
        yield* this.print(isTaken ? "" : "\r");
        return { text, lastKey: key };
      }
      text = yield* this.#edit(text, key, maxLength);
    }
  }

  *#awaitKeyFrom(scan: () => Task<number>): Task<number> {
    for (;;) {
      const key = yield* scan();
      if (key !== 0) {
        return key;
      }
      yield* this.#machine.spend(SCAN_T_STATES);
      yield* this.beforeWaiting?.() ?? [];
      yield* this.#machine.keyboard.awaitKey();
    }
  }

  /** A script has its BREAK on a line of its own, whose end must not repeat the command. */
  #skipPastedEnterAfter(key: number): void {
    const { keyboard } = this.#machine;
    if (key === Key.break && keyboard.isNextPasted && keyboard.peek() === Key.enter) {
      keyboard.take();
    }
  }

  *#edit(text: string, key: number, maxLength: number): Task<string> {
    switch (key) {
      case Key.left:
        return yield* this.#rubOut(text, 1);
      case Key.shiftLeft:
        return yield* this.#rubOut(text, text.length);
      case Key.clear:
        yield* this.clear();
        return "";
      case Key.shiftRight:
        yield* this.put(VideoCode.wide);
        return text;
      default: {
        const added = this.#textFor(key).slice(0, maxLength - text.length);
        yield* this.print(added);
        return text + added;
      }
    }
  }

  #textFor(key: number): string {
    if (key === Key.right) {
      return " ".repeat(TAB_WIDTH - (this.#video.column % TAB_WIDTH));
    }
    return key >= FIRST_PRINTABLE || key === Key.down ? String.fromCharCode(key) : "";
  }

  /** It stops at a line feed, which the cursor cannot go back over. */
  *#rubOut(text: string, count: number): Task<string> {
    const kept = Math.max(text.length - count, text.lastIndexOf("\n") + 1);
    yield* this.print(String.fromCharCode(VideoCode.rubOut).repeat(text.length - kept));
    return text.slice(0, kept);
  }
}
