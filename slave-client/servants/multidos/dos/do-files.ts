// The DO files that stand in for the keyboard, one within another.
//
//   %text   shows the text          #[text]  shows it, and waits for a key
//   $       darkens the display     $text    shows it, darkens the display, and waits
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { Key, type Computer } from "../../trs80/index.ts";
import { CommandError } from "./errors.ts";
import { setFlag } from "./flags.ts";

/** Deeper than this, a file is surely calling itself. */
export const MAX_DO_DEPTH = 16;
/** What each takes from the top of memory (MULTIDOS manual, DO). */
const BUFFER_SIZE = 290;

const Mark = { comment: "%", pause: "#", darken: "$" } as const;

export interface Operator {
  tell(message: string): Task<void>;
  /** Gives the key that ends it. */
  pause(): Task<number>;
  takeBreak(): boolean;
}

interface DoFile {
  /** It ends with a carriage return. */
  readonly keys: string;
  position: number;
  readonly buffer: number;
}

/** A file from another system may have other line ends, or padding after its last line. */
function keysOf(text: string): string {
  const unpadded = text.split("\x1a")[0]?.replaceAll("\0", "") ?? "";
  const keys = unpadded.replaceAll(unpadded.includes("\r") ? "\r\n" : "\n", "\r");
  return keys === "" || keys.endsWith("\r") ? keys : `${keys}\r`;
}

function isAtMark({ keys, position }: DoFile): boolean {
  const isLineStart = position === 0 || keys[position - 1] === "\r";
  return isLineStart && Object.values(Mark).some((mark) => keys[position] === mark);
}

export class DoFiles {
  isDisplayDark = false;

  readonly #computer: Computer;
  readonly #operator: Operator;
  readonly #files: DoFile[] = [];

  constructor(computer: Computer, operator: Operator) {
    this.#computer = computer;
    this.#operator = operator;
  }

  get isActive(): boolean {
    return this.#files.length > 0;
  }

  start(text: string): void {
    const { memory, at } = this.#computer;
    // So that files may chain to each other without end.
    this.#dropSpentFiles();
    if (this.#files.length >= MAX_DO_DEPTH) {
      this.stop();
      throw new CommandError(`DO files nest ${MAX_DO_DEPTH} deep at most.`);
    }
    const top = memory.readWord(at.TOPMM);
    if (!this.isActive) {
      memory.writeWord(at.MEMTP, top);
    }
    memory.writeWord(at.TOPMM, top - BUFFER_SIZE);
    this.#files.push({ keys: keysOf(text), position: 0, buffer: top - BUFFER_SIZE + 1 });
    this.#showInMemory();
  }

  stop(): void {
    this.#keepFirst(0);
  }

  /** Undefined once there is no file left. */
  *nextKey(): Task<number | undefined> {
    yield* this.advance();
    const file = this.#files.at(-1);
    return file?.keys.charCodeAt(file.position++);
  }

  /** Obeys the marked lines before the next key. A file lasts until its last line has done its work. */
  *advance(): Task<void> {
    for (;;) {
      if (this.isActive && this.#operator.takeBreak()) {
        this.stop();
      }
      this.#dropSpentFiles();
      const file = this.#files.at(-1);
      if (!file || !isAtMark(file)) {
        return;
      }
      const { keys, position } = file;
      file.position = keys.indexOf("\r", position) + 1;
      yield* this.#obey(keys.charAt(position), keys.slice(position + 1, file.position - 1));
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "isDisplayDark");
    state.contents("files", this.#files);
  }

  *#obey(mark: string, message: string): Task<void> {
    const staysDark = this.isDisplayDark || mark === Mark.darken;
    // Messages show even in the dark, since nobody could answer one that did not.
    this.isDisplayDark = false;
    if (message !== "" || mark === Mark.comment) {
      yield* this.#operator.tell(message);
    }
    this.isDisplayDark = staysDark;
    const pauses = mark === Mark.pause || (mark === Mark.darken && message !== "");
    if (pauses && (yield* this.#operator.pause()) === Key.break) {
      this.stop();
    }
  }

  #dropSpentFiles(): void {
    this.#keepFirst(this.#files.findLastIndex(({ keys, position }) => position < keys.length) + 1);
  }

  /** TOPMEM goes back up, unless a command has moved it to keep something there. */
  #keepFirst(count: number): void {
    const { memory, at } = this.#computer;
    for (const { buffer } of this.#files.splice(count).reverse()) {
      if (memory.readWord(at.TOPMM) === buffer - 1) {
        memory.writeWord(at.TOPMM, buffer - 1 + BUFFER_SIZE);
      }
      this.isDisplayDark = false;
      this.#showInMemory();
    }
  }

  #showInMemory(): void {
    const { memory, at } = this.#computer;
    memory.writeWord(at.DOBUF, this.#files.at(-1)?.buffer ?? 0);
    memory.writeByte(at.DOING, this.#files.length);
    memory.writeByte(at.JCL1, this.#files.length);
    setFlag(this.#computer, "doActive", this.isActive);
  }
}
