// SUPERBASIC on a bare host: memory, a screen that keeps what is printed, keys, and files in a map.
import type { Edition } from "#disk-store/formats/superbasic/tokens";
import { bytesOf, textOf } from "#protocol";
import { fail } from "#slave-client/servants/superbasic/errors";
import type { Toolkit } from "#slave-client/servants/superbasic/hooks";
import type {
  Host,
  HostFiles,
  HostKeyboard,
  HostMemory,
  HostScreen,
} from "#slave-client/servants/superbasic/host";
import { Interpreter } from "#slave-client/servants/superbasic/interpreter";
import { Key } from "#slave-client/servants/trs80/keys";
import { waitUntil, type Task } from "#task";

export const BREAK = String.fromCharCode(Key.break);
/** Two minutes on a Model I. */
const USUAL_PATIENCE = 120 * 1_774_000;

function plainMemory(): HostMemory {
  const bytes = new Uint8Array(0x10000);
  const writeByte = (address: number, value: number) => void (bytes[address & 0xffff] = value);
  return {
    bytes,
    writeByte,
    readByte: (address) => bytes[address & 0xffff]!,
    readWord: (address) => bytes[address & 0xffff]! | (bytes[(address + 1) & 0xffff]! << 8),
    read: (address, length) => bytes.slice(address, address + length),
    writeWord(address, value) {
      writeByte(address, value);
      writeByte(address + 1, value >> 8);
    },
    write: (address, data) => Array.from(data, (byte, index) => writeByte(address + index, byte)),
    fill: (address, length, value) => void bytes.fill(value, address, address + length),
  };
}

/** It neither scrolls nor draws what is printed: that is kept in `output`, with "\f" for CLS. */
class TestScreen implements HostScreen {
  readonly columns = 64;
  readonly rows = 16;
  readonly cells = new Uint8Array(1024).fill(0x20);
  readonly lit = new Set<string>();
  cursor = 0;
  output = "";

  get column() {
    return this.cursor % this.columns;
  }

  *write(text: string): Task<void> {
    for (const character of text) {
      if (character === "\r" || character === "\n") {
        this.cursor += this.columns - this.column;
        this.output += "\n";
      } else if (character === "\x1c") {
        this.cursor = 0;
        this.output += "\f";
      } else if (character === "\b") {
        this.cursor--;
        this.output = this.output.slice(0, -1);
      } else if (character >= " ") {
        this.cursor++;
        this.output += character;
      }
      this.cursor -= this.cursor < this.cells.length ? 0 : this.columns;
    }
  }

  readCell = (position: number) => this.cells[position]!;
  writeCell = (position: number, code: number) => void (this.cells[position] = code);
  isLit = (x: number, y: number) => this.lit.has(`${x},${y}`);
  setLit = (x: number, y: number, isLit: boolean) =>
    void this.lit[isLit ? "add" : "delete"](`${x},${y}`);
}

function testKeyboard(keys: number[], screen: TestScreen, isPasted: () => boolean): HostKeyboard {
  function* readKey(): Task<number> {
    yield* waitUntil(() => keys.length > 0);
    return keys.shift()!;
  }
  return {
    get isScripted() {
      return isPasted() && keys.length > 0;
    },
    readKey,
    peekKey: () => keys[0] ?? 0,
    *pollKey() {
      return keys.shift() ?? 0;
    },
    *isInterrupted() {
      return keys.splice(0, keys.indexOf(Key.break) + 1).length > 0;
    },
    *readLine({ endsAtOnce } = {}) {
      for (let text = ""; ;) {
        const lastKey = yield* readKey();
        if (text === "" && endsAtOnce && (yield* endsAtOnce(lastKey))) {
          return { text, lastKey };
        }
        const isEnd = lastKey === Key.enter || lastKey === Key.break;
        yield* screen.write(isEnd ? "\r" : String.fromCharCode(lastKey));
        if (isEnd) {
          return { text, lastKey };
        }
        text += String.fromCharCode(lastKey);
      }
    },
  };
}

/** Each file is text, with a character for each byte. */
function testFiles(contents: Map<string, string>): HostFiles {
  const recordLengths = new Map<string, number>();
  const contentOf = (name: string) => contents.get(name) ?? fail("fileNotFound");
  return {
    lastError: "No error",
    *open(name, newRecordLength) {
      if (newRecordLength && !contents.has(name)) {
        contents.set(name, "");
        recordLengths.set(name, newRecordLength);
      }
      contentOf(name);
      return {
        identity: name,
        recordLength: recordLengths.get(name) ?? 256,
        get size() {
          return contentOf(name).length;
        },
        *read(position, length) {
          return bytesOf(contentOf(name).slice(position, position + length));
        },
        *write(position, data) {
          const old = contentOf(name).padEnd(position, "\0");
          contents.set(
            name,
            old.slice(0, position) + textOf(data) + old.slice(position + data.length),
          );
        },
        *empty() {
          contents.set(name, "");
        },
        *close() {},
      };
    },
    *load(name) {
      return bytesOf(contentOf(name));
    },
    *save(name, data) {
      contents.set(name, textOf(data));
    },
    *kill(name) {
      contentOf(name);
      contents.delete(name);
    },
  };
}

export interface BasicOptions {
  edition?: Edition;
  toolkit?: Toolkit;
  /** What follows BASIC in the command. */
  tail?: string;
  files?: Record<string, string>;
}

export class TestBasic {
  readonly memory = plainMemory();
  readonly screen = new TestScreen();
  readonly files: Map<string, string>;
  readonly host: Host;
  /** The DOS commands that CMD has run. */
  readonly commands: string[] = [];
  printed = "";
  tStates = 0;
  /** How many T-states one call of `press` may run for. */
  patience = USUAL_PATIENCE;
  state: "waiting" | "busy" | "left" = "left";
  signOn: string;
  readonly #keys: number[] = [];
  readonly #toolkit: Toolkit | undefined;
  #task: Task<void> | undefined;
  #deadline = 0;
  #isPasted = false;

  constructor({ edition = "level2", toolkit, tail = "", files = {} }: BasicOptions = {}) {
    this.files = new Map(Object.entries(files));
    this.#toolkit = toolkit;
    this.host = this.#hostFor(edition);
    this.signOn = this.start(tail);
  }

  /** The DOS command BASIC, with memory as it is. */
  start(tail = "") {
    this.#task = new Interpreter(this.host, this.#toolkit).converse(tail);
    return this.press("");
  }

  /** Gives all that is shown until BASIC waits for a key, leaves, or outlasts `patience`. */
  press(keys: string) {
    this.#keys.push(...bytesOf(keys));
    this.screen.output = "";
    this.#deadline = this.tStates + this.patience;
    const isDone = this.#task?.next().done;
    this.state = isDone ? "left" : this.tStates > this.#deadline ? "busy" : "waiting";
    return this.screen.output;
  }

  paste(text: string) {
    this.#isPasted = true;
    const shown = this.press(text);
    this.#isPasted = false;
    return shown;
  }

  /** Types a line. Gives what follows its echo, without the READY and the prompt. */
  type(line: string) {
    const shown = this.press(`${line}\r`).slice(line.length + 1);
    return shown.replace(/\n?(READY\n)?>$/, "");
  }

  /** Enters lines. Those with no number are numbered 10, 20 and so on by their place. */
  enter(...lines: string[]) {
    lines.forEach((line, index) => this.type(/^\d/.test(line) ? line : `${index + 1}0 ${line}`));
    return this;
  }

  run(...lines: string[]) {
    return this.enter(...lines).type("RUN");
  }

  #hostFor(edition: Edition): Host {
    const { memory, screen, commands } = this;
    const ports = new Uint8Array(256);
    const print = (text: string) => (this.printed += text);
    const isOverdue = (tStates: number) => (this.tStates += tStates) > this.#deadline;
    return {
      edition,
      memory,
      screen,
      keyboard: testKeyboard(this.#keys, screen, () => this.#isPasted),
      files: testFiles(this.files),
      topOfMemory: 0xffff,
      *print(text) {
        print(text);
      },
      *spend(tStates) {
        if (isOverdue(tStates)) {
          yield { isOver: () => true };
        }
      },
      peek: (address) => memory.readByte(address),
      poke: (address, value) => memory.writeByte(address, value),
      readPort: (port) => ports[port]!,
      writePort: (port, value) => void (ports[port] = value),
      endPrinting() {},
      setStack() {},
      *call(address) {
        commands.push(`call ${address}`);
        return true;
      },
      setInterrupts: (areEnabled) => void commands.push(areEnabled ? "EI" : "DI"),
      dateAndTime: () => "03/30/85 12:34:56",
      randomByte: () => 77,
      *runCommand(command) {
        commands.push(command);
      },
      *debug() {
        commands.push("debug");
      },
    };
  }
}

/** What a new BASIC shows for one direct line. */
export function direct(line: string, options?: BasicOptions) {
  return new TestBasic(options).type(line);
}

/** What a new BASIC shows when these lines are entered and run. */
export function run(...lines: string[]) {
  return new TestBasic().run(...lines);
}
