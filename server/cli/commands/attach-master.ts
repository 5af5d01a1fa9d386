// `mdzos attach --master`: the master's own CRT and keyboard, in this terminal.
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";
import { watchEscapeKey } from "#slave-client/hosts/node/escape-key";
import type { MasterEvents, PanelRow } from "../../http/routes/master.ts";
import { ApiError, type ApiClient } from "../api-client.ts";

const HINT = "This is the master's CRT. Control-] and then Q leaves; W shows the master at work.";
/** Well within the master's keyboard buffer. */
const KEYS_AT_ONCE = 256;
const RETRY_MS = 200;
/** At the end of a script, time for a slave to read the last keys and for its reply to show. */
const LAST_WORDS_MS = 600;
const RUNS_SHOWN = 10;
const PLAIN_SCREEN = "\x1b[0m\x1b[?25h";

function hex(value: number): string {
  return value.toString(16).toUpperCase().padStart(4, "0");
}

function describe({ registers, place, tStates, queue, runs }: PanelRow): string[] {
  const named = Object.entries(registers).map(([name, value]) => `${name}=${hex(value)}`);
  const waiting = queue.waiting.map(({ slave, commands }) => `${commands} from slave ${slave}`);
  return [
    named.join(" ").toUpperCase(),
    `Waiting at ${place}, after ${tStates} T-states.`,
    `Queue: ${waiting.join(", ") || "empty"}. Last served: ${queue.served.join(" ") || "nobody"}.`,
    ...runs
      .slice(0, RUNS_SHOWN)
      .reverse()
      .map(({ slave, command, routine, tStates, fault }) => {
        const ending = fault === undefined ? "" : `, undone: it ${fault}`;
        return `Slave ${slave}, Command ${command}: ${routine}, ${tStates} T-states${ending}`;
      }),
  ];
}

function tell(...lines: string[]): void {
  process.stderr.write(`\r\n${lines.map((line) => `[${line}]\r\n`).join("")}`);
}

class Sitting {
  readonly #master: ApiClient;
  readonly #leaving = new AbortController();
  #panel: PanelRow | undefined;
  #sending = Promise.resolve();

  constructor(master: ApiClient) {
    this.#master = master;
  }

  async run(): Promise<void> {
    const { signal } = this.#leaving;
    const query = { plain: !process.stdout.isTTY };
    const { body } = await this.#master.send(["master", "events"], { query, signal });
    try {
      await Promise.race([this.#show(body), process.stdin.isTTY ? this.#listen() : this.#feed()]);
    } finally {
      this.#leaving.abort();
      if (process.stdin.isTTY) {
        process.stdin.setRawMode(false);
      }
      process.stdin.destroy();
      process.stdout.write(process.stdout.isTTY ? `${PLAIN_SCREEN}\n` : "");
    }
  }

  async #show(body: Response["body"]): Promise<void> {
    let name = "";
    try {
      const input = body ? Readable.fromWeb(body) : Readable.from([]);
      for await (const line of createInterface({ input })) {
        const [, field, value = ""] = /^(event|data): (.*)/s.exec(line) ?? [];
        if (field === "event") {
          name = value;
        } else if (field === "data" && name === "crt") {
          process.stdout.write(JSON.parse(value) as MasterEvents["crt"]);
        } else if (field === "data" && name === "panel") {
          this.#panel = JSON.parse(value) as MasterEvents["panel"];
        }
      }
    } catch {
      // A connection that breaks means the same as one that ends.
    }
    throw new Error("The master has gone, or has closed its CRT to this account.");
  }

  /** A script waits while the keyboard is full. Its line ends are Returns. */
  async #feed(): Promise<void> {
    let last = "";
    for await (const piece of process.stdin.setEncoding("utf8") as AsyncIterable<string>) {
      const text = last.endsWith("\r") ? piece.replace(/^\n/, "") : piece;
      last = piece;
      await this.#type(text.replace(/^\uFEFF/, "").replace(/\r?\n/g, "\r"), true);
    }
    let waiting = Infinity;
    do {
      waiting = this.#panel?.crt.keysWaiting ?? 0;
      await pause(LAST_WORDS_MS);
    } while (waiting !== (this.#panel?.crt.keysWaiting ?? 0));
  }

  #listen(): Promise<void> {
    tell(HINT);
    return new Promise((leave) => {
      const feed = watchEscapeKey({
        pass: (keys) => {
          this.#sending = this.#sending
            .then(() => this.#type(keys, false))
            .catch((error: Error) => tell(error.message));
        },
        commands: { q: leave, w: () => this.#panel && tell(...describe(this.#panel)) },
        unknown: () => tell(HINT),
      });
      process.stdin.setRawMode(true).setEncoding("utf8").on("data", feed).on("end", leave);
    });
  }

  async #type(keys: string, isPatient: boolean): Promise<void> {
    let rest = keys;
    while (rest !== "" && !this.#leaving.signal.aborted) {
      try {
        const json = { text: rest.slice(0, KEYS_AT_ONCE) };
        await this.#master.send(["master", "keys"], { method: "POST", json });
        rest = rest.slice(KEYS_AT_ONCE);
      } catch (error) {
        if (!(isPatient && error instanceof ApiError && error.word === "no-room")) {
          throw error;
        }
        await pause(RETRY_MS);
      }
    }
  }
}

export function attachToMaster(master: ApiClient): Promise<void> {
  return new Sitting(master).run();
}
