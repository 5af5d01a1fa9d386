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
import type { Timers } from "./timers.ts";

/** Four times the largest transfer that firmware asks for at once. */
export const MAX_BACKLOG = 1024;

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

export class MasterLink {
  observer: LinkObserver | undefined;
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
    const exchange = { request };
    this.#backlog.push(exchange);
    this.#events.sent(request);
    this.observer?.sent(request);
    this.#sendBacklog();
    return exchange;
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
  }

  #sendBacklog(): void {
    while (this.state === "attached" && this.#unanswered.size < MAX_UNANSWERED_FRAMES) {
      const exchange = this.#backlog.shift();
      if (!exchange) {
        return;
      }
      this.#unanswered.set(++this.#lastSerial, exchange);
      this.#send(this.#lastSerial, exchange.request);
    }
  }

  #send(serial: number, { command, data = NO_DATA }: Request): void {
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
      this.state = "attached";
      this.reason = "";
      this.slaveNumber = notice.slave;
      this.#resumeKey = notice.resume;
      this.#retryMs = FIRST_RETRY_MS;
      for (const [serial, { request }] of this.#unanswered) {
        this.#send(serial, request);
      }
    }
  }

  #match(answer: Frame | undefined): void {
    const exchange = answer && this.#unanswered.get(answer.serial);
    if (!exchange) {
      return;
    }
    exchange.answer = answer;
    this.observer?.answered(answer);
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
    if (REFUSALS.includes(code)) {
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
    this.#unanswered.clear();
    this.#events.reset(true);
    this.open();
  }
}
