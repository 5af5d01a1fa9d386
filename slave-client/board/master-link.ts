// The slave's end of the FIFO: numbers the frames, matches the answers, and rides out a drop.
import {
  CloseCode,
  decodeFrame,
  decodeNotice,
  encodeFrame,
  MAX_UNANSWERED_FRAMES,
  NO_DATA,
  PROTOCOL_VERSION,
  type Channel,
  type Connect,
  type Frame,
  type Message,
  type Notice,
} from "#protocol";
import { waitUntil, type Task } from "#task";
import type { Carrier } from "./carrier.ts";
import type { Timers } from "./timers.ts";

/** Four times the largest transfer that firmware asks for at once. */
export const MAX_BACKLOG = 1024;

/** More frames than a board can send between two saves. */
const SERIALS_SKIPPED_AT_REJOIN = 2 ** 17;

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;

/** Closes that trying again would not mend. */
const REFUSALS: readonly number[] = [
  CloseCode.dismissed,
  CloseCode.full,
  CloseCode.notSignedIn,
  CloseCode.protocolError,
];

export type LinkState = "connecting" | "attached" | "reconnecting" | "refused" | "closed";

export interface Request {
  readonly command: Uint8Array;
  readonly data?: Uint8Array;
}

export interface Exchange {
  readonly request: Request;
  /** It went past the backlog and the gate. */
  readonly isAhead?: boolean;
  /** The request as the gate let it through. */
  sent?: Request;
  answer?: Frame;
}

export interface LinkEvents {
  /** An answer has come, or the state has changed. */
  changed(): void;
  sent(request: Request): void;
  /** `lostPlace`: the master no longer knows this slave, which must start again. */
  reset(lostPlace: boolean): void;
}

/** Hears of every frame, for a trace. */
export interface LinkObserver {
  sent(request: Request): void;
  answered(answer: Frame): void;
}

/** Stands between the firmware and the master. */
export interface LinkGate {
  /** What is sent for the request, or else the command string that answers it here. */
  pass(request: Request): Request | Uint8Array;
  answered(request: Request, answer: Frame): void;
}

/** The master put this slave out while it was away, and has given it an empty seat. */
export interface NewSeat {
  readonly formerNumber: number | undefined;
}

export class MasterLink {
  observer: LinkObserver | undefined;
  gate: LinkGate | undefined;
  /** While this is set, requests wait in the backlog unless they are made within `ahead`. */
  newSeat: NewSeat | undefined;
  state: LinkState = "connecting";
  /** Why the last connection ended. */
  reason = "";
  slaveNumber: number | undefined;
  /** The master has said that Command 25 has something to fetch. */
  hasMessages = false;

  readonly #connect: Connect;
  readonly #timers: Timers;
  readonly #events: LinkEvents;
  /** By serial, oldest first. */
  readonly #unanswered = new Map<number, Exchange>();
  #backlog: Exchange[] = [];
  #channel: Channel | undefined;
  #resumeKey: string | undefined;
  #lastSerial = 0;
  /** Frames up to this one were sent before the board was last reset. */
  #serialAtReset = 0;
  #isAhead = false;
  #retryMs = FIRST_RETRY_MS;
  #cancelRetry: (() => void) | undefined;

  constructor(connect: Connect, timers: Timers, events: LinkEvents) {
    this.#connect = connect;
    this.#timers = timers;
    this.#events = events;
  }

  /** How many requests have no answer yet. */
  get outstanding(): number {
    return this.#unanswered.size + this.#backlog.length;
  }

  /** The requests that have not gone out, oldest first. */
  get backlog(): readonly Request[] {
    return this.#backlog.map(({ request }) => request);
  }

  /** Whether every frame that has gone out has its answer. */
  get isQuiet(): boolean {
    return this.#unanswered.size === 0;
  }

  /** Connects, unless there is a connection already. */
  open(): void {
    if (this.#channel || this.state === "closed") {
      return;
    }
    this.#cancelRetry?.();
    this.state = this.state === "refused" ? "connecting" : this.state;
    const channel: Channel = this.#connect(
      {
        received: (message) => this.#channel === channel && this.#receive(message),
        closed: (code, reason) => this.#channel === channel && this.#lose(code, reason),
      },
      this.#resumeKey,
    );
    this.#channel = channel;
  }

  /**
   * For a saved board that has been taken up. Its last copy may have sent reads that it knows
   * nothing of, so their serials are passed over, or it would be given their answers.
   */
  rejoin(): void {
    this.#lastSerial += SERIALS_SKIPPED_AT_REJOIN;
    this.#channel = undefined;
    this.state = "connecting";
    this.open();
  }

  close(): void {
    this.#cancelRetry?.();
    this.#channel?.close(CloseCode.normal, "");
    this.#channel = undefined;
    this.state = "closed";
  }

  /** Sends without waiting. The request's bytes must stay as they are until it is answered. */
  submit(request: Request): Exchange {
    if (this.#backlog.length >= MAX_BACKLOG) {
      throw new RangeError(`More than ${MAX_BACKLOG} commands are waiting to go to the master.`);
    }
    const exchange = { request, isAhead: this.#isAhead };
    this.#events.sent(request);
    this.observer?.sent(request);
    if (exchange.isAhead) {
      this.#sendNext(exchange);
    } else {
      this.#backlog.push(exchange);
      this.#sendBacklog();
    }
    return exchange;
  }

  /** For settling into a new seat: the few requests that `work` makes go out at once. */
  ahead<Result>(work: () => Result): Result {
    this.#isAhead = true;
    try {
      return work();
    } finally {
      this.#isAhead = false;
    }
  }

  /** The new seat is ready for the requests that have waited. */
  settleIn(): void {
    this.newSeat = undefined;
    this.#sendBacklog();
    this.#events.changed();
  }

  *answerTo(exchange: Exchange): Task<Frame> {
    yield* waitUntil(() => exchange.answer !== undefined);
    return exchange.answer as Frame;
  }

  *exchange(command: Uint8Array, data?: Uint8Array): Task<Frame> {
    return yield* this.answerTo(this.submit({ command, data }));
  }

  /** Sends them all before waiting, so that they share a round trip. */
  *exchangeAll(requests: readonly Request[]): Task<Frame[]> {
    const answers: Frame[] = [];
    for (const exchange of requests.map((request) => this.submit(request))) {
      answers.push(yield* this.answerTo(exchange));
    }
    return answers;
  }

  /** For a reset: what has not gone out yet never will. */
  dropBacklog(): void {
    this.#backlog = [];
    this.#serialAtReset = this.#lastSerial;
  }

  carry(state: Carrier): void {
    state.require(!this.newSeat, "The board is settling into a new seat.");
    this.#serialAtReset = state.value("serialAtReset", this.#serialAtReset);
    state.require(state.isRestoring || this.state === "attached", "The master is away.");
    state.fields(this, "state", "reason", "slaveNumber", "hasMessages");
    state.contents("unanswered", this.#unanswered);
    this.#backlog = state.value("backlog", this.#backlog);
    this.#resumeKey = state.value("resumeKey", this.#resumeKey);
    this.#lastSerial = state.value("lastSerial", this.#lastSerial);
    this.#retryMs = state.value("retryMs", this.#retryMs);
  }

  #sendBacklog(): void {
    const isOpen = this.state === "attached" && !this.newSeat;
    while (isOpen && this.#unanswered.size < MAX_UNANSWERED_FRAMES) {
      const exchange = this.#backlog.shift();
      if (!exchange) {
        return;
      }
      const passed = this.gate?.pass(exchange.request) ?? exchange.request;
      if (passed instanceof Uint8Array) {
        exchange.answer = { serial: 0, command: passed, data: NO_DATA };
      } else {
        exchange.sent = passed;
        this.#sendNext(exchange);
      }
    }
  }

  #sendNext(exchange: Exchange): void {
    this.#unanswered.set(++this.#lastSerial, exchange);
    if (this.state === "attached") {
      this.#send(this.#lastSerial, exchange);
    }
  }

  #send(serial: number, { request, sent = request }: Exchange): void {
    const { command, data = NO_DATA } = sent;
    this.#channel?.send(encodeFrame({ serial, command, data }));
  }

  #receive(message: Message): void {
    if (typeof message === "string") {
      this.#heed(decodeNotice(message));
    } else {
      this.#match(decodeFrame(message));
    }
    this.#sendBacklog();
    this.#events.changed();
  }

  #heed(notice: Notice | undefined): void {
    if (notice?.type === "reset") {
      this.#events.reset(false);
    } else if (notice?.type === "messages") {
      this.hasMessages = true;
    } else if (notice?.type === "rekey") {
      this.#resumeKey = notice.resume;
    } else if (notice && notice.version !== PROTOCOL_VERSION) {
      this.#channel?.close(CloseCode.normal, "");
      this.#lose(
        CloseCode.protocolError,
        "The master is of another version. Reload or update this terminal.",
      );
    } else if (notice) {
      if (notice.newSeatAfter !== undefined) {
        this.#takeNewSeat(notice.newSeatAfter);
      }
      this.state = "attached";
      this.reason = "";
      this.slaveNumber = notice.slave;
      this.#resumeKey = notice.resume;
      this.#retryMs = FIRST_RETRY_MS;
      this.#unanswered.forEach((exchange, serial) => this.#send(serial, exchange));
    }
  }

  /** Frames that the master has answered go again for their answers. The rest wait for the seat. */
  #takeNewSeat(lastAnswered: number): void {
    const unsent: Exchange[] = [];
    for (const [serial, exchange] of this.#unanswered) {
      const isWanted = !exchange.isAhead && serial > this.#serialAtReset;
      if (!isWanted || serial > lastAnswered) {
        this.#unanswered.delete(serial);
      }
      if (isWanted && serial > lastAnswered) {
        unsent.push(exchange);
      }
    }
    this.#backlog.unshift(...unsent);
    this.newSeat = { formerNumber: this.newSeat?.formerNumber ?? this.slaveNumber };
  }

  #match(answer: Frame | undefined): void {
    const exchange = answer && this.#unanswered.get(answer.serial);
    if (!exchange) {
      return;
    }
    exchange.answer = answer;
    this.observer?.answered(answer);
    if (!exchange.isAhead && answer.serial > this.#serialAtReset) {
      this.gate?.answered(exchange.request, answer);
    }
    // Answers come in order, so any earlier frame was one that gets a reset instead.
    for (const serial of this.#unanswered.keys()) {
      if (serial > answer.serial) {
        break;
      }
      this.#unanswered.delete(serial);
    }
  }

  #lose(code: number, reason: string): void {
    this.#channel = undefined;
    this.reason = reason;
    // A program that has lost its seat waits for another.
    const awaitsSeat = code === CloseCode.full && this.#resumeKey !== undefined;
    if (REFUSALS.includes(code) && !awaitsSeat) {
      this.state = "refused";
    } else if (code === CloseCode.slotLost) {
      this.#startAgain();
    } else {
      this.state = "reconnecting";
      this.#cancelRetry = this.#timers.schedule(() => this.open(), this.#retryMs);
      this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
    }
    this.#events.changed();
  }

  #startAgain(): void {
    this.state = "connecting";
    this.slaveNumber = undefined;
    this.#resumeKey = undefined;
    this.#lastSerial = 0;
    this.newSeat = undefined;
    this.#unanswered.clear();
    this.#events.reset(true);
    this.open();
  }
}
