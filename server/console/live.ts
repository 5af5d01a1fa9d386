// Follows the master's event stream while the tab can be seen, and finds it again after an outage.
import { Api, ApiError, HttpStatus } from "#slave-client/hosts/browser/page/api";
import type { SystemAddress } from "#slave-client/hosts/browser/page/system-address";
import type { Events } from "../http/routes/events.ts";
import type { ConsoleRow } from "../http/routes/messages.ts";
import type { Overview } from "../http/routes/overview.ts";
import type { Traffic } from "../master/activity.ts";

/** A minute of the master's samples. */
export const MAX_RATES = 60;
/** As many as the master keeps. */
const MAX_LOG_ROWS = 1000;
const RETRY_MS = 2000;
/** Many ticks missed: the connection has died without a word. */
const SILENCE_MS = 15_000;
const SECOND_MS = 1000;

export interface LiveState {
  readonly link: "connecting" | "live" | "lost";
  readonly overview?: Overview;
  /** The slaves that have sent a command since the sample before. */
  readonly busy: readonly number[];
  readonly log: readonly ConsoleRow[];
  /** For each second, oldest first. */
  readonly rates: readonly Traffic[];
  /** Rises whenever what has been fetched may be stale. */
  readonly revision: number;
}

function ratesBetween(before: Events["tick"], now: Events["tick"]): Traffic {
  const seconds = Math.max(now.time - before.time, 1) / SECOND_MS;
  const rateOf = (kind: keyof Traffic): number =>
    Math.round((now.traffic[kind] - before.traffic[kind]) / seconds);
  return { commands: rateOf("commands"), reads: rateOf("reads"), writes: rateOf("writes") };
}

function busyBetween(before: Overview | undefined, now: Overview | undefined): number[] {
  return (now?.slots ?? [])
    .filter(({ slave }, index) => {
      const earlier = before?.slots[index]?.slave;
      return slave && earlier && slave.traffic.commands !== earlier.traffic.commands;
    })
    .map(({ number }) => number);
}

/** Signed out, or the system has been removed. */
function isShutOut(error: unknown): boolean {
  return (
    error instanceof ApiError &&
    (error.status === HttpStatus.notSignedIn || error.refusal === "missing")
  );
}

export class Live {
  state: LiveState = { link: "connecting", busy: [], log: [], rates: [], revision: 0 };
  readonly #address: SystemAddress;
  readonly #listeners = new Set<(state: LiveState) => void>();
  #source: EventSource | undefined;
  #timer: number | undefined;
  #lastTick: Events["tick"] | undefined;
  #overviewAtTick: Overview | undefined;

  constructor(address: SystemAddress) {
    this.#address = address;
    // A browser allows few connections to one server, so a hidden tab gives its own up.
    document.addEventListener("visibilitychange", () =>
      document.hidden ? this.#close() : this.#open(),
    );
    this.#open();
  }

  /** The listener hears at once too. Gives the way to stop. */
  subscribe(listener: (state: LiveState) => void): () => void {
    this.#listeners.add(listener);
    listener(this.state);
    return () => this.#listeners.delete(listener);
  }

  noteChange(): void {
    this.#change({ revision: this.state.revision + 1 });
  }

  #change(change: Partial<LiveState>): void {
    this.state = { ...this.state, ...change };
    this.#listeners.forEach((listener) => listener(this.state));
  }

  #open(): void {
    this.#close();
    this.#source = new EventSource(this.#address.route(["api", "events"]));
    this.#source.onopen = () => this.#change({ link: "live", log: [], rates: [] });
    this.#source.onerror = () => this.#lose();
    this.#on("overview", (overview) => this.#change({ overview }));
    this.#on("log", (rows) => {
      this.#change({ log: [...this.state.log, ...rows].slice(-MAX_LOG_ROWS) });
    });
    this.#on("tick", (tick) => this.#tick(tick));
    this.#after(SILENCE_MS, () => this.#lose());
  }

  #on<Name extends keyof Events>(name: Name, handle: (data: Events[Name]) => void): void {
    this.#source?.addEventListener(name, ({ data }: MessageEvent<string>) =>
      handle(JSON.parse(data) as Events[Name]),
    );
  }

  #tick(tick: Events["tick"]): void {
    const { rates, revision, overview } = this.state;
    const last = this.#lastTick;
    this.#change({
      rates: last ? [...rates, ratesBetween(last, tick)].slice(-MAX_RATES) : rates,
      revision: tick.revision === last?.revision ? revision : revision + 1,
      busy: busyBetween(this.#overviewAtTick, overview),
    });
    this.#lastTick = tick;
    this.#overviewAtTick = overview;
    this.#after(SILENCE_MS, () => this.#lose());
  }

  #lose(): void {
    this.#close();
    this.#change({ link: "lost" });
    this.#after(RETRY_MS, () => this.#open());
    // A stream does not say why it was refused. If this is no operator now, a fresh page explains.
    new Api(this.#address).me().then(
      ({ role }) => role === "operator" || location.reload(),
      (error: unknown) => isShutOut(error) && location.reload(),
    );
  }

  #after(delayMs: number, act: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(act, delayMs);
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#source?.close();
    this.#lastTick = undefined;
  }
}
