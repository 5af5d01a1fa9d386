// The connection beneath a saved board. It holds the board's frames until the end of its turn, so
// that a save can go ahead of them, and it carries saves as frames that the board never sees.
import {
  CloseCode,
  decodeFrame,
  decodeNotice,
  encodeFrame,
  forgetBoard,
  MAX_UNANSWERED_PIECES,
  NO_DATA,
  savePiece,
  SECTOR_SIZE,
  UNNUMBERED,
  type Channel,
  type ChannelListener,
  type Connect,
  type Frame,
  type Message,
  type TakenBoard,
} from "#protocol";

export interface LineEvents {
  /** The master has answered one of the board's own frames. */
  answered(serial: number): void;
  /** The master has answered all the saves that there are. */
  caughtUp(): void;
  /** The master could not store a piece, or forget the board. */
  failed(): void;
  /** The board goes on elsewhere, or has been ended. */
  moved(): void;
}

interface Outgoing {
  readonly bytes: Uint8Array;
  readonly isOwn: boolean;
}

export class SaveLine {
  isAttached = false;
  /** For the last frames of a board that is being forgotten. */
  passesAtOnce = false;

  readonly #connect: Connect;
  readonly #events: LineEvents;
  #channel: Channel | undefined;
  #held: Uint8Array[] = [];
  /** What waits for the master to come back, or for room among the unanswered pieces. */
  #queue: Outgoing[] = [];
  #unanswered: Outgoing[] = [];
  #nextPiece: number;
  #firstPiece: number;

  constructor(connect: Connect, events: LineEvents, taken?: TakenBoard) {
    this.#connect = connect;
    this.#events = events;
    this.#nextPiece = taken?.nextPiece ?? 1;
    this.#firstPiece = taken?.firstPiece ?? 1;
  }

  readonly connect: Connect = (listener, ...rest) => {
    this.#lose();
    const channel: Channel = this.#connect(
      {
        received: (message) => this.#channel === channel && this.#receive(message, listener),
        closed: (code, reason) => this.#channel === channel && this.#closed(code, reason, listener),
      },
      ...rest,
    );
    this.#channel = channel;
    return {
      send: (message) => {
        this.#held.push(message as Uint8Array);
        if (this.passesAtOnce) {
          this.release();
        }
      },
      close: (code, reason) => this.#channel === channel && this.close(code, reason),
    };
  };

  /** The frames that the board has sent in this turn. */
  get held(): Frame[] {
    return this.#held.map((bytes) => decodeFrame(bytes) as Frame);
  }

  get isCaughtUp(): boolean {
    return this.#unanswered.length === 0 && this.#queue.length === 0;
  }

  /** How many pieces the present series has. */
  get pieces(): number {
    return this.#nextPiece - this.#firstPiece;
  }

  release(): void {
    if (this.#held.length > 0) {
      this.#enqueue(this.#held.splice(0), false);
    }
  }

  sendSave(bytes: Uint8Array, startsSeries: boolean, servant: string): void {
    const frames: Uint8Array[] = [];
    this.#firstPiece = startsSeries ? this.#nextPiece : this.#firstPiece;
    for (let start = 0; start < bytes.length; start += SECTOR_SIZE) {
      const end = start + SECTOR_SIZE;
      const command = savePiece.create({
        number: this.#nextPiece++,
        isLast: end >= bytes.length,
        first: this.#firstPiece,
        servant,
      });
      frames.push(encodeFrame({ serial: UNNUMBERED, command, data: bytes.subarray(start, end) }));
    }
    this.#enqueue(frames, true);
  }

  forget(isEnded: boolean): void {
    const command = forgetBoard.create({ isEnded });
    this.#enqueue([encodeFrame({ serial: UNNUMBERED, command, data: NO_DATA })], true);
  }

  close(code: number, reason: string): void {
    this.#channel?.close(code, reason);
    this.#lose();
  }

  #enqueue(frames: readonly Uint8Array[], isOwn: boolean): void {
    for (const bytes of frames) {
      this.#queue.push({ bytes, isOwn });
    }
    this.#sendQueue();
  }

  #sendQueue(): void {
    while (this.isAttached && this.#unanswered.length < MAX_UNANSWERED_PIECES) {
      const next = this.#queue.shift();
      if (!next) {
        return;
      }
      if (next.isOwn) {
        this.#unanswered.push(next);
      }
      this.#channel?.send(next.bytes);
    }
  }

  #receive(message: Message, listener: ChannelListener): void {
    const answer = typeof message === "string" ? undefined : decodeFrame(message);
    if (answer?.serial === UNNUMBERED) {
      return this.#match(answer);
    }
    if (answer) {
      this.#events.answered(answer.serial);
    } else if (typeof message === "string" && decodeNotice(message)?.type === "attached") {
      this.isAttached = true;
      this.#sendQueue();
    }
    listener.received(message);
  }

  #match({ command }: Frame): void {
    const layout = command[0] === savePiece.number ? savePiece : forgetBoard;
    this.#unanswered.shift();
    if (layout.read(command).failed) {
      this.#events.failed();
    }
    this.#sendQueue();
    if (this.isCaughtUp) {
      this.#events.caughtUp();
    }
  }

  #closed(code: number, reason: string, listener: ChannelListener): void {
    this.#lose();
    if (code === CloseCode.moved) {
      this.#events.moved();
    }
    listener.closed(code, reason);
  }

  /** The board sends its own frames again, and they must follow the pieces once more. */
  #lose(): void {
    this.#channel = undefined;
    this.isAttached = false;
    this.#held = [];
    this.#queue = [...this.#unanswered.splice(0), ...this.#queue.filter(({ isOwn }) => isOwn)];
  }
}
