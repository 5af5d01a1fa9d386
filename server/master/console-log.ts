import type { Logger } from "pino";
import { textOf } from "../../protocol/index.ts";
import type { OutputDevice } from "./devices.ts";
import type { Slave } from "./slave.ts";

/** A wide printer's line; longer ones are folded. */
const MAX_LINE_LENGTH = 132;

/** The master's CRT. Each slave's output becomes whole lines in the log, so it needs no lock. */
export class ConsoleLog implements OutputDevice {
  readonly locksOnUse = false;
  readonly #log: Logger;
  readonly #lines = new Map<Slave, string>();

  constructor(log: Logger) {
    this.#log = log;
  }

  write(slave: Slave, bytes: Uint8Array): number {
    for (const character of textOf(bytes.map((code) => code & 0x7f))) {
      const line = (this.#lines.get(slave) ?? "") + character.replace(/[^ -~]/, "");
      this.#lines.set(slave, line);
      if (character === "\n" || line.length >= MAX_LINE_LENGTH) {
        this.release(slave);
      }
    }
    return bytes.length;
  }

  release(slave: Slave): void {
    const text = this.#lines.get(slave);
    this.#lines.delete(slave);
    if (text) {
      this.#log.info({ slave: slave.number, text }, "console");
    }
  }
}
