// Telnet asks for a name and a password, and then gives a hosted board. Nothing on it is encrypted.
import { once } from "node:events";
import type { Socket } from "node:net";
import { Transform, type Readable } from "node:stream";
import type { Account } from "../accounts/accounts.ts";
import { MAX_PASSWORD_LENGTH, TooManyError } from "../accounts/passwords.ts";
import { Doorway, FAREWELL_MS, type DoorwayOptions } from "../hosted/doorway.ts";
import type { LineSignals } from "../hosted/line.ts";
import type { System } from "../system/system.ts";
import { TelnetProtocol } from "./protocol.ts";

/** On one connection. */
export const MAX_ATTEMPTS = 3;

/** Control-], which the other hosts use, is the telnet client's own. */
const ESCAPE_KEY = "\x1c";
const ERASE_KEYS = "\b\x7f";

/** Many times what a board may have unsent; beyond it the client has stopped reading. */
const MAX_UNSENT_BYTES = 1024 * 1024;

class TelnetVisit {
  readonly #socket: Socket;
  readonly #options: DoorwayOptions;
  readonly #protocol: TelnetProtocol;
  readonly #keys: Readable;
  readonly #hangUp = new AbortController();
  #signals: LineSignals | undefined;

  constructor(socket: Socket, options: DoorwayOptions) {
    this.#socket = socket;
    this.#options = options;
    this.#protocol = new TelnetProtocol({
      send: (bytes) => this.#send(bytes),
      break: () => this.#signals?.sendBreak(),
    });
    const decoder = new Transform({
      encoding: "utf8",
      transform: (bytes: Buffer, _encoding, done) => done(null, this.#protocol.decode(bytes)),
    });
    this.#keys = socket.pipe(decoder, { end: false });
    socket.once("close", () => {
      this.#hangUp.abort();
      this.#signals?.hungUp();
    });
  }

  async run(signedIn: () => void): Promise<void> {
    try {
      this.#say("\r\nmdzos\r\n");
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const entrant = await this.#signIn();
        if (entrant) {
          signedIn();
          return this.#giveBoard(...entrant);
        }
        this.#options.log.warn({ address: this.#socket.remoteAddress }, "a sign-in failed");
        this.#say("The name or the password is wrong.\r\n");
      }
      this.#close(undefined);
    } catch (error) {
      if (!(error instanceof TooManyError) && !this.#socket.destroyed) {
        this.#options.log.error({ err: error }, "a telnet sign-in could not be judged");
      }
      this.#close(error instanceof TooManyError ? error.message : undefined);
    }
  }

  async #signIn(): Promise<[System, Account] | undefined> {
    const caller = this.#options.boards.identify(await this.#ask("Name: ", true));
    if (caller?.guest) {
      return [caller.system, caller.guest];
    }
    const password = await this.#ask("Password: ", false);
    const address = this.#socket.remoteAddress ?? "";
    const account = await caller?.system.signIn.byPassword(caller.name, password, address);
    this.#hangUp.signal.throwIfAborted();
    const isAdmitted = account !== undefined;
    caller?.system.audit.recordSignIn({ way: "by telnet", address, name: caller.name, isAdmitted });
    return caller && account && [caller.system, account];
  }

  #giveBoard(system: System, account: Account): void {
    // The board that it picks up may be of another sign-in, and outlast this one.
    const stopWatching = system.accounts.onChange(() => {
      if (!system.accounts.readmit(account)) {
        setTimeout(() => this.#socket.destroy(), FAREWELL_MS).unref();
      }
    });
    this.#socket.once("close", stopWatching);
    this.#signals = this.#options.boards.connect(system, account, {
      keys: this.#keys,
      isScripted: false,
      escapeKey: ESCAPE_KEY,
      write: (text, written) => this.#socket.write(this.#protocol.encode(text), written),
      close: (farewell) => this.#close(farewell),
    });
  }

  /** Reads one line, and leaves whatever was typed after it. */
  async #ask(prompt: string, isEchoed: boolean): Promise<string> {
    const echo = (text: string): void => this.#say(isEchoed ? text : "");
    let line = "";
    this.#say(prompt);
    for (;;) {
      const key = this.#keys.read(1) as string | null;
      if (key === null) {
        await once(this.#keys, "readable", { signal: this.#hangUp.signal });
      } else if (key === "\r" || key === "\n") {
        this.#say("\r\n");
        return line;
      } else if (ERASE_KEYS.includes(key)) {
        echo(line === "" ? "" : "\b \b");
        line = line.slice(0, -1);
      } else if (key >= " " && line.length < MAX_PASSWORD_LENGTH) {
        echo(key);
        line += key;
      }
    }
  }

  #say(text: string): void {
    this.#send(this.#protocol.encode(text));
  }

  #send(bytes: Uint8Array): void {
    if (this.#socket.writableLength > MAX_UNSENT_BYTES) {
      this.#socket.destroy();
    } else if (bytes.length > 0 && this.#socket.writable) {
      this.#socket.write(bytes);
    }
  }

  #close(farewell: string | undefined): void {
    this.#say(farewell === undefined ? "\r\n" : `\r\n${farewell}\r\n`);
    this.#socket.end();
    setTimeout(() => this.#socket.destroy(), FAREWELL_MS).unref();
  }
}

export function openTelnetDoorway(options: DoorwayOptions): Doorway {
  return new Doorway((socket, signedIn) => void new TelnetVisit(socket, options).run(signedIn));
}
