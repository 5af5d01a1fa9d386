// What slaves write to device 127, and what the master has to tell its operator. It goes to the
// master's CRT as it comes, and is kept here as whole lines.
import { IoCode, textOf } from "#protocol";
import type { Log } from "../../log.ts";
import type { Slave } from "../slave.ts";
import type { OutputDevice, Written } from "./devices.ts";
import { MasterCrt } from "./master-crt.ts";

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
const LINES = new RegExp(`.{1,${MAX_LINE_LENGTH}}`, "g");
const MINUTE_MS = 60_000;
/** An unfinished line is entered as it stands after this long. */
const UNFINISHED_LINE_MS = 2000;

interface Writer {
  line: string;
  timer?: NodeJS.Timeout;
  minuteStart: number;
  linesThisMinute: number;
}

function lineFor({ source, account, text }: ConsoleEntry): string {
  const speaker = source === "spooler" ? source : account;
  return source === "master" ? text : `[${speaker}] ${text}`;
}

/** Each slave's output becomes whole lines, so the device needs no lock. */
export class ConsoleLog implements OutputDevice {
  readonly sharing = "by-request";
  readonly #log: Log;
  readonly #now: () => number;
  readonly #isQuiet: () => boolean;
  readonly #crt: MasterCrt;
  readonly #entries: ConsoleEntry[] = [];
  readonly #subscribers = new Set<(entry: ConsoleEntry) => void>();
  readonly #writers = new WeakMap<Slave, Writer>();
  #lastId = 0;

  /** While `isQuiet`, nothing is printed, and what slaves write to the device is dropped. */
  constructor(log: Log, now: () => number, isQuiet: () => boolean, crt = new MasterCrt()) {
    this.#crt = crt;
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

  /** `isOnCrt` says that the CRT has shown it already. */
  add(details: Omit<ConsoleEntry, "id" | "time">, isOnCrt = false): void {
    const entry = { id: ++this.#lastId, time: this.#now(), ...details };
    this.#entries.push(entry);
    if (this.#entries.length > MAX_ENTRIES) {
      this.#entries.shift();
    }
    if (!this.#isQuiet()) {
      this.#log.info(details, "console");
      if (!isOnCrt) {
        this.#crt.printLine(lineFor(entry));
      }
    }
    this.#subscribers.forEach((listener) => listener(entry));
  }

  write(slave: Slave, bytes: Uint8Array): Written {
    const writer = this.#writerFor(slave);
    if (writer.linesThisMinute <= MAX_LINES_PER_MINUTE && !this.#isQuiet()) {
      this.#crt.write(bytes);
    }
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
      this.#addWithinAllowance(slave, "slave", text, true);
    }
  }

  /** A whole line of a slave's, within its allowance. */
  addFrom(slave: Slave, text: string): void {
    this.#addWithinAllowance(slave, "slave", text);
  }

  /** What JOEMAST has sent to its CRT, in the course of that slave's command if there is one. */
  print(text: string, slave?: Slave): void {
    for (const line of text.replace(/[^ -~\r\n]/g, "").match(LINES) ?? []) {
      if (slave) {
        this.#addWithinAllowance(slave, "master", line);
      } else {
        this.add({ source: "master", text: line });
      }
    }
  }

  /** Bad news of a slave's command, which the quiet flag keeps out of no log. */
  warn(slave: Slave, text: string): void {
    if (this.#addWithinAllowance(slave, "master", text)) {
      this.#log.error({ slave: slave.number }, text);
    }
  }

  /** False if the line is left out. */
  #addWithinAllowance(
    slave: Slave,
    source: ConsoleEntry["source"],
    text: string,
    isOnCrt = false,
  ): boolean {
    const writer = this.#writerFor(slave);
    const origin = { slave: slave.number, account: slave.account.name };
    if (++writer.linesThisMinute <= MAX_LINES_PER_MINUTE) {
      this.add({ source, ...origin, text }, isOnCrt);
    } else if (writer.linesThisMinute === MAX_LINES_PER_MINUTE + 1) {
      this.add({ source: "master", ...origin, text: "Too many lines: some are left out." });
    }
    return writer.linesThisMinute <= MAX_LINES_PER_MINUTE;
  }

  #writerFor(slave: Slave): Writer {
    const writer = this.#writers.get(slave) ?? {
      line: "",
      minuteStart: this.#now(),
      linesThisMinute: 0,
    };
    this.#writers.set(slave, writer);
    if (this.#now() - writer.minuteStart >= MINUTE_MS) {
      writer.minuteStart = this.#now();
      writer.linesThisMinute = 0;
    }
    return writer;
  }
}
