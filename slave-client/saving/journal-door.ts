// A door that notes all that comes through it, and can give a board the same again.
//
// The board runs in turns: something arrives, and the board acts on it, reading the clock and
// drawing random numbers as it goes. Each turn is an entry of the journal.
import type { Channel, ChannelListener, Connect, Message } from "#protocol";
import type { Carrier } from "../board/carrier.ts";
import { Door, type Outside } from "../board/door.ts";
import type { Input } from "../board/input.ts";
import { Digest } from "./digest.ts";

export type Arrival =
  | { readonly type: "start" }
  | { readonly type: "input"; readonly input: Input }
  /** Timers and fetches are known by their places among those that are pending. */
  | { readonly type: "timer"; readonly place: number }
  | { readonly type: "code"; readonly place: number; readonly isThere: boolean }
  | { readonly type: "message"; readonly message: Message }
  | { readonly type: "closed"; readonly code: number; readonly reason: string };

export interface Entry {
  readonly arrival: Arrival;
  /** How often the board read the clock. */
  readings: number;
  /** In pairs: the reading at which the clock had moved, and by how many milliseconds. */
  readonly steps: number[];
  readonly draws: number[];
  durationMs: number;
}

/** The board has not done again what it did before. */
export class Diverged extends Error {}

/** Enough to end any slice that a diverged board would otherwise run for ever. */
const LEAP_MS = 1000;

interface Timer {
  readonly callback: () => void;
  cancel?: () => void;
}

interface Fetch {
  readonly outcome: Promise<PromiseSettledResult<unknown>>;
  readonly arrived: (outcome: PromiseSettledResult<unknown>) => void;
  settled?: PromiseSettledResult<unknown>;
}

export class JournalDoor extends Door {
  /** Of every frame that the board has sent. */
  readonly sent = new Digest();

  readonly #outside: Outside;
  readonly #turnEnded: (entry: Entry) => void;
  readonly #timers: Timer[] = [];
  readonly #fetches: Fetch[] = [];
  /** What came while a turn was under way, as when the terminal answers the board's output. */
  readonly #waiting: (() => void)[] = [];
  #listener: ChannelListener | undefined;
  #mode: "live" | "replaying" | "shut";
  /** In whole milliseconds, which keeps the journal short. */
  #time = 0;
  #timeOrigin: number;
  #turn: Entry | undefined;
  #recorded: Entry | undefined;

  constructor(
    outside: Outside,
    connect: Connect,
    isReplaying: boolean,
    turnEnded: (entry: Entry) => void,
  ) {
    super(outside, (listener, ...rest) => this.#open(listener, (own) => connect(own, ...rest)));
    this.#outside = outside;
    this.#mode = isReplaying ? "replaying" : "live";
    this.#timeOrigin = outside.now();
    this.#turnEnded = turnEnded;
  }

  /** The first turn, in which the board is made. */
  start<Board>(make: () => Board): Board {
    const board = this.#take({ type: "start" }, make);
    this.#takeWaiting();
    return board;
  }

  override now(): number {
    const turn = this.#turn;
    if (!turn) {
      return this.#time;
    }
    const step = this.#mode === "replaying" ? this.#recordedStep(turn) : this.#liveStep();
    if (step > 0) {
      turn.steps.push(turn.readings, step);
      this.#time += step;
    }
    turn.readings++;
    return this.#time;
  }

  override random(): number {
    const draws = this.#turn?.draws ?? [];
    const draw = this.#recorded?.draws[draws.length] ?? super.random();
    draws.push(draw);
    return draw;
  }

  override schedule(callback: () => void, delayMs: number): () => void {
    const timer: Timer = { callback };
    this.#timers.push(timer);
    if (this.#mode === "live") {
      this.#arm(timer, delayMs);
    }
    return () => {
      timer.cancel?.();
      const place = this.#timers.indexOf(timer);
      this.#timers.splice(place, place < 0 ? 0 : 1);
    };
  }

  override admit(input: Input): boolean {
    return this.#arrive({ type: "input", input });
  }

  protected override awaitCode<Code>(
    load: () => Promise<Code>,
    arrived: (outcome: PromiseSettledResult<Code>) => void,
  ): void {
    const outcome = Promise.allSettled([load()]).then(([settled]) => settled);
    const fetch = { outcome, arrived } as Fetch;
    this.#fetches.push(fetch);
    if (this.#mode === "live") {
      this.#follow(fetch);
    }
  }

  async replay(entry: Entry): Promise<void> {
    const { arrival } = entry;
    const fetch = arrival.type === "code" && arrival.isThere && this.#fetches[arrival.place];
    if (fetch) {
      fetch.settled = await fetch.outcome;
    }
    this.expect(entry);
    this.#take(arrival, () => this.#deliver(arrival));
  }

  /** The next turn is to be this one again. */
  expect(entry: Entry): void {
    this.#recorded = entry;
  }

  /** The journal has been replayed, and the board has been away for so long. */
  goLive(awayMs: number): void {
    this.#mode = "live";
    this.#timeOrigin = this.#outside.now() - this.#time - awayMs;
    this.#timers.forEach((timer) => this.#arm(timer, 0));
    this.#fetches.forEach((fetch) => this.#follow(fetch));
  }

  /** For good: nothing more reaches the board. */
  shut(): void {
    this.#mode = "shut";
    this.#timers.forEach((timer) => timer.cancel?.());
  }

  /** `carriedTimers` is how many timers the board's parts carry, and set again, themselves. */
  carry(state: Carrier, carriedTimers: number): void {
    this.#time = state.value("time", this.#time);
    state.fields(this.sent, "value");
    state.require(this.#timers.length === carriedTimers, "A timer is pending.");
    state.require(this.#fetches.length === 0, "Code is on its way.");
  }

  #liveStep(): number {
    return Math.floor(this.#outside.now() - this.#timeOrigin) - this.#time;
  }

  #recordedStep({ readings, steps }: Entry): number {
    const recorded = this.#recorded;
    if (recorded && readings >= recorded.readings) {
      return LEAP_MS;
    }
    return recorded?.steps[steps.length] === readings ? (recorded.steps[steps.length + 1] ?? 0) : 0;
  }

  #arm(timer: Timer, delayMs: number): void {
    const ring = (): boolean => this.#arrive({ type: "timer", place: this.#timers.indexOf(timer) });
    timer.cancel = this.#outside.schedule(ring, delayMs);
  }

  #follow(fetch: Fetch): void {
    void fetch.outcome.then((settled) => {
      fetch.settled = settled;
      const isThere = settled.status === "fulfilled" && settled.value !== undefined;
      this.#arrive({ type: "code", place: this.#fetches.indexOf(fetch), isThere });
    });
  }

  #open(listener: ChannelListener, connect: (listener: ChannelListener) => Channel): Channel {
    this.#listener = listener;
    const pass = (arrival: Arrival): boolean =>
      this.#listener === listener && this.#arrive(arrival);
    const channel =
      this.#mode === "live"
        ? connect({
            received: (message) => pass({ type: "message", message }),
            closed: (code, reason) => pass({ type: "closed", code, reason }),
          })
        : undefined;
    return {
      send: (message) => {
        this.sent.add(message);
        channel?.send(message);
      },
      close: (code, reason) => channel?.close(code, reason),
    };
  }

  /** During a replay the host is not heard, since the journal has what it said. */
  #arrive(arrival: Arrival): boolean {
    if (this.#mode !== "live") {
      return true;
    }
    if (this.#turn) {
      this.#waiting.push(() => this.#arrive(arrival));
      return true;
    }
    const isAccepted = this.#take(arrival, () => this.#deliver(arrival));
    this.#takeWaiting();
    return isAccepted;
  }

  #takeWaiting(): void {
    while (this.#waiting.length > 0) {
      this.#waiting.shift()?.();
    }
  }

  #take<Result>(arrival: Arrival, act: () => Result): Result {
    const entry: Entry = { arrival, readings: 0, steps: [], draws: [], durationMs: 0 };
    const started = this.#outside.now();
    const recorded = this.#recorded;
    let result: Result;
    this.#turn = entry;
    try {
      result = act();
    } finally {
      this.#turn = undefined;
      this.#recorded = undefined;
    }
    if (recorded && recorded.readings !== entry.readings) {
      throw new Diverged("The board read its clock at other moments than before.");
    }
    if (this.#mode === "live") {
      entry.durationMs = Math.round(10 * (this.#outside.now() - started)) / 10;
      this.#turnEnded(entry);
    }
    return result;
  }

  #deliver(arrival: Arrival): boolean {
    switch (arrival.type) {
      case "input":
        return super.admit(arrival.input);
      case "timer":
        this.#takeOut(this.#timers, arrival.place).callback();
        break;
      case "code": {
        const { arrived, settled } = this.#takeOut(this.#fetches, arrival.place);
        arrived(settled ?? { status: "fulfilled", value: undefined });
        break;
      }
      case "message":
        this.#listener?.received(arrival.message);
        break;
      case "closed":
        this.#listener?.closed(arrival.code, arrival.reason);
        break;
      case "start":
        break;
    }
    return true;
  }

  #takeOut<Pending>(pending: Pending[], place: number): Pending {
    const [taken] = pending.splice(place, 1);
    if (!taken) {
      throw new Diverged("The board is not waiting for what it waited for before.");
    }
    return taken;
  }
}
