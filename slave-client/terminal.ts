// A slave with a period CRT in front of it: ANSI text out, the host terminal's keys in.
import type { Connect } from "../protocol/index.ts";
import { MAX_PASTE_BYTES } from "./board/keyboard.ts";
import type { Timers } from "./board/timers.ts";
import { COLUMNS, WIDE_COLUMNS } from "./crt/host-window.ts";
import { Crt, encodePaste, type CrtName } from "./crt/index.ts";
import { Slave, type SlaveStatus } from "./slave.ts";
import type { TerminalSettings } from "./terminal-settings.ts";

export { DEFAULT_TERMINAL_SETTINGS, type TerminalSettings } from "./terminal-settings.ts";

const BELL = "\x07";

export interface TerminalHost extends Timers {
  /** ANSI text for an 80 by 24 screen. */
  write(text: string): void;
  /** For a host with no screen: takes the program's bytes in place of `write`. */
  readonly writeUntranslated?: (bytes: Uint8Array) => void;
  statusChanged(status: SlaveStatus): void;
  /** The CRT that is being emulated: the user's choice, or an overlay's. */
  crtChanged?(name: CrtName): void;
  /** The width of a host that cannot change it. */
  readonly hostColumns?: number;
  /** For a host that can change its width: the text that follows is for 80 or 132 columns. */
  columnsChanged?(columns: number): void;
  fault?(error: unknown): void;
}

export class Terminal {
  readonly slave: Slave;
  readonly #host: TerminalHost;
  #settings: TerminalSettings;
  #crt: Crt;
  #columns = COLUMNS;

  constructor(host: TerminalHost, connect: Connect, settings: TerminalSettings) {
    this.#host = host;
    this.#settings = settings;
    this.#crt = this.#createCrt(settings.crt);
    this.slave = new Slave(
      {
        hasViewer: host.writeUntranslated === undefined,
        now: () => host.now(),
        schedule: (callback, delayMs) => host.schedule(callback, delayMs),
        display: host.writeUntranslated ?? ((bytes) => this.#show(this.#crt.translate(bytes))),
        statusChanged: (status) => host.statusChanged(status),
        crtSelected: (name) => this.#switchCrt(name ?? this.#settings.crt),
        fault: (error) => host.fault?.(error),
      },
      connect,
      settings,
    );
    this.configure(settings);
  }

  /** Takes effect while the program runs. */
  configure(settings: TerminalSettings): void {
    if (settings.crt !== this.#settings.crt) {
      this.#switchCrt(settings.crt);
    }
    this.#settings = settings;
    this.slave.setSpeed(settings.speed);
    this.slave.allowTrapKey(settings.zapple ?? true);
  }

  /** What the host terminal sent for the keys that were pressed. */
  type(input: string): void {
    if (!this.slave.type(this.#crt.encodeKeys(input, this.#settings))) {
      this.#host.write(BELL);
    }
  }

  /** Returns what the user should be told, if anything. */
  paste(text: string): string | undefined {
    const { bytes, unmapped } = encodePaste(text);
    if (!this.slave.paste(bytes)) {
      return `Nothing was pasted: at most ${MAX_PASTE_BYTES / 1024} KB can be waiting.`;
    }
    return unmapped.length > 0
      ? `These have no period equivalent: ${unmapped.join(" ")}`
      : undefined;
  }

  dispose(): void {
    this.slave.dispose();
    this.#host.write(this.#crt.restore());
  }

  #createCrt(name: CrtName): Crt {
    const crt = new Crt(name, (reply) => this.slave.type(reply));
    crt.hostColumns = this.#host.columnsChanged ? WIDE_COLUMNS : this.#host.hostColumns || COLUMNS;
    return crt;
  }

  /** A program's change of width clears the screen, so its place within `text` does not matter. */
  #show(text: string): void {
    if (this.#crt.columns !== this.#columns) {
      this.#columns = this.#crt.columns;
      this.#host.columnsChanged?.(this.#columns);
    }
    this.#host.write(text);
  }

  #switchCrt(name: CrtName): void {
    this.#show(this.#crt.restore());
    if (name !== this.#crt.name) {
      this.#crt = this.#createCrt(name);
      this.#host.crtChanged?.(name);
    }
  }
}
