// The master's CRT: what slaves write to device 127, and what the master has to tell its operator.
import { IoCode, textOf } from "#protocol";
import type { Log } from "../../log.ts";
import type { Slave } from "../slave.ts";
import type { OutputDevice, Written } from "./devices.ts";

export const CONSOLE_SOURCES = ["slave", "broadcast", "spooler", "master"] as const;

export interface ConsoleEntry {
  /** Rises by one with each entry, for as long as the master runs. */
  readonly id: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly source: (typeof CONSOLE_SOURCES)[number];
  readonly slave?: number;
  readonly account?: string;
  readonly text: string;
}

/** Some forty screens of history. */
export const MAX_ENTRIES = 1000;
/** About what a 9600 baud CRT could show. A slave's further lines are left out. */
export const MAX_LINES_PER_MINUTE = 600;

/** A wide printer's line; longer ones are folded. */
const MAX_LINE_LENGTH = 132;
const MINUTE_MS = 60_000;
/** An unfinished line is entered as it stands after this long. */
const UNFINISHED_LINE_MS = 2000;

interface Writer {
  line: string;
  timer?: NodeJS.Timeout;
  minuteStart: number;
  linesThisMinute: number;
}

/** Each slave's output becomes whole lines, so the device needs no lock. */
export class ConsoleLog implements OutputDevice {
  readonly sharing = "by-request";
  readonly #log: Log;
  readonly #now: () => number;
  readonly #isQuiet: () => boolean;
  readonly #entries: ConsoleEntry[] = [];
  readonly #subscribers = new Set<(entry: ConsoleEntry) => void>();
  readonly #writers = new WeakMap<Slave, Writer>();
  #lastId = 0;

  /** While `isQuiet`, nothing is printed, and what slaves write to the device is dropped. */
  constructor(log: Log, now: () => number, isQuiet: () => boolean) {
    this.#isQuiet = isQuiet;
    this.#log = log;
    this.#now = now;
  }

  /** The entries after that id, oldest first. */
  history(after = 0): ConsoleEntry[] {
    return this.#entries.filter(({ id }) => id > after);
  }

  /** Gives the way to stop. */
  subscribe(listener: (entry: ConsoleEntry) => void): () => void {
    this.#subscribers.add(listener);
    return () => this.#subscribers.delete(listener);
  }

  add(details: Omit<ConsoleEntry, "id" | "time">): void {
    const entry = { id: ++this.#lastId, time: this.#now(), ...details };
    this.#entries.push(entry);
    if (this.#entries.length > MAX_ENTRIES) {
      this.#entries.shift();
    }
    if (!this.#isQuiet()) {
      this.#log.info(details, "console");
    }
    this.#subscribers.forEach((listener) => listener(entry));
  }

  write(slave: Slave, bytes: Uint8Array): Written {
    const writer = this.#writerFor(slave);
    for (const character of textOf(bytes.map((code) => code & 0x7f))) {
      writer.line += character.replace("\t", " ").replace(/[^ -~]/, "");
      if (character === "\n" || character === "\r" || writer.line.length >= MAX_LINE_LENGTH) {
        this.release(slave);
      }
    }
    if (writer.line) {
      writer.timer ??= setTimeout(() => this.release(slave), UNFINISHED_LINE_MS);
    }
    return { code: IoCode.ok, taken: bytes.length };
  }

  release(slave: Slave): void {
    const writer = this.#writerFor(slave);
    const text = writer.line;
    clearTimeout(writer.timer);
    writer.timer = undefined;
    writer.line = "";
    if (text && !this.#isQuiet()) {
      this.addFrom(slave, text);
    }
  }

  /** A whole line of a slave's, within its allowance. */
  addFrom(slave: Slave, text: string): void {
    const writer = this.#writerFor(slave);
    if (this.#now() - writer.minuteStart >= MINUTE_MS) {
      writer.minuteStart = this.#now();
      writer.linesThisMinute = 0;
    }
    const origin = { slave: slave.number, account: slave.account.name };
    if (++writer.linesThisMinute <= MAX_LINES_PER_MINUTE) {
      this.add({ source: "slave", ...origin, text });
    } else if (writer.linesThisMinute === MAX_LINES_PER_MINUTE + 1) {
      this.add({ source: "master", ...origin, text: "Too many lines: some are left out." });
    }
  }

  #writerFor(slave: Slave): Writer {
    const writer = this.#writers.get(slave) ?? {
      line: "",
      minuteStart: this.#now(),
      linesThisMinute: 0,
    };
    this.#writers.set(slave, writer);
    return writer;
  }
}
