// Telnet (RFC 854), as far as a character-at-a-time terminal needs it.

const Command = {
  /** The lowest of them. */
  endOfFile: 236,
  endSubnegotiation: 240,
  dataMark: 242,
  break: 243,
  interruptProcess: 244,
  areYouThere: 246,
  eraseCharacter: 247,
  eraseLine: 248,
  subnegotiation: 250,
  will: 251,
  wont: 252,
  do: 253,
  dont: 254,
  interpretAsCommand: 255,
} as const;

const Option = { binary: 0, echo: 1, suppressGoAhead: 3 } as const;

const IAC = Command.interpretAsCommand;
const NUL = 0x00;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** The commands that stand for a key: Control-C, Backspace and Control-U. */
const KEYS = new Map<number, number>([
  [Command.interruptProcess, 0x03],
  [Command.eraseCharacter, 0x08],
  [Command.eraseLine, 0x15],
]);

/** One end's options, and the words with which we agree to them or refuse them. */
interface Side {
  readonly allowed: readonly number[];
  readonly enabled: Set<number>;
  /** We have proposed these, so the next word about one is an answer and gets none. */
  readonly proposed: Set<number>;
  readonly yes: number;
  readonly no: number;
}

function side(allowed: number[], yes: number, no: number): Side {
  return { allowed, yes, no, enabled: new Set(), proposed: new Set() };
}

export interface TelnetEvents {
  send(bytes: Uint8Array): void;
  break(): void;
}

type Reader = (byte: number) => void;

export class TelnetProtocol {
  readonly #events: TelnetEvents;
  readonly #ours = side(
    [Option.binary, Option.echo, Option.suppressGoAhead],
    Command.will,
    Command.wont,
  );
  readonly #theirs = side([Option.binary, Option.suppressGoAhead], Command.do, Command.dont);
  /** What the next byte means. */
  #read: Reader = this.#readData;
  #keys: number[] = [];
  #isAfterReturn = false;

  /** Offers to echo and to do without go-aheads, at which clients send each key as it is pressed. */
  constructor(events: TelnetEvents) {
    this.#events = events;
    this.#propose(this.#ours, Option.echo);
    this.#propose(this.#ours, Option.suppressGoAhead);
    this.#propose(this.#theirs, Option.suppressGoAhead);
  }

  /** Gives the keys among the bytes. Each line end, be it CR NUL, CR LF or CR alone, is one CR. */
  decode(bytes: Uint8Array): Uint8Array {
    this.#keys = [];
    for (const byte of bytes) {
      this.#read(byte);
    }
    return Uint8Array.from(this.#keys);
  }

  /** UTF-8 has no byte 255, so only a CR that starts no new line needs care. */
  encode(text: string): Buffer {
    const isBinary = this.#ours.enabled.has(Option.binary);
    return Buffer.from(isBinary ? text : text.replace(/\r(?!\n)/g, "\r\0"));
  }

  #readData(byte: number): void {
    if (byte === IAC) {
      this.#read = this.#readCommand;
      return;
    }
    // A Synch is IAC and a data mark, and the host takes one of the two out of the stream as TCP's
    // urgent byte. A mark alone is no key: in UTF-8 it would start a character that does not exist.
    if (byte === Command.dataMark) {
      return;
    }
    if (!this.#isAfterReturn || (byte !== NUL && byte !== LINE_FEED)) {
      this.#keys.push(byte);
    }
    this.#isAfterReturn = byte === CARRIAGE_RETURN;
  }

  #readCommand(command: number): void {
    this.#read = this.#readData;
    const key = command === IAC ? IAC : KEYS.get(command);
    if (key !== undefined) {
      this.#keys.push(key);
      this.#isAfterReturn = false;
    } else if (command < Command.endOfFile) {
      // The IAC was what remained of a Synch.
      this.#readData(command);
    } else if (command >= Command.will) {
      this.#read = (option) => this.#negotiate(command, option);
    } else if (command === Command.subnegotiation) {
      this.#read = this.#skipSubnegotiation;
    } else if (command === Command.break) {
      this.#events.break();
    } else if (command === Command.areYouThere) {
      this.#events.send(Buffer.from("\r\n[mdzos]\r\n"));
    }
  }

  /** We agree to no option that has one, so its bytes are not even kept. */
  #skipSubnegotiation(byte: number): void {
    if (byte === IAC) {
      this.#read = (command) => {
        this.#read =
          command === Command.endSubnegotiation ? this.#readData : this.#skipSubnegotiation;
      };
    }
  }

  #propose({ proposed, yes }: Side, option: number): void {
    proposed.add(option);
    this.#events.send(Uint8Array.of(IAC, yes, option));
  }

  /** Only a request for a change is answered, or two ends could agree with each other for ever. */
  #negotiate(command: number, option: number): void {
    this.#read = this.#readData;
    const isAboutUs = command === Command.do || command === Command.dont;
    const { allowed, enabled, proposed, yes, no } = isAboutUs ? this.#ours : this.#theirs;
    const isWanted = command === Command.do || command === Command.will;
    const isRequest = !proposed.delete(option) && isWanted !== enabled.has(option);
    if (isWanted && allowed.includes(option)) {
      enabled.add(option);
    } else {
      enabled.delete(option);
    }
    if (isRequest) {
      this.#events.send(Uint8Array.of(IAC, enabled.has(option) ? yes : no, option));
    }
  }
}
