// A slave with a period CRT in front of it: ANSI text out, the host terminal's keys in.
import type { Connect } from "#protocol";
import { MAX_PASTE_BYTES } from "./board/keyboard.ts";
import type { VideoFrame } from "./board/video.ts";
import { COLUMNS, WIDE_COLUMNS } from "./crt/host-window.ts";
import { Crt, encodePaste, type CrtName } from "./crt/index.ts";
import { FrameScreen, type FrameHost } from "./frame-screen.ts";
import { Slave, type SlaveStatus } from "./slave.ts";
import type { TerminalSettings } from "./terminal-settings.ts";

export { DEFAULT_TERMINAL_SETTINGS, type TerminalSettings } from "./terminal-settings.ts";

const BELL = "\x07";

export interface TerminalHost extends FrameHost {
  /** For a host with no screen: takes the program's bytes in place of `write`. */
  readonly writeUntranslated?: (bytes: Uint8Array) => void;
  /** For the same host: takes a memory-mapped screen as running text. */
  readonly writeTranscript?: (text: string) => void;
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
  readonly #frames: FrameScreen;
  #settings: TerminalSettings;
  #crt: Crt;
  #columns = COLUMNS;

  constructor(host: TerminalHost, connect: Connect, settings: TerminalSettings) {
    this.#host = host;
    this.#settings = settings;
    this.#crt = this.#createCrt(settings.crt);
    this.#frames = new FrameScreen(host);
    this.slave = new Slave(
      {
        hasViewer: host.writeUntranslated === undefined,
        now: () => host.now(),
        schedule: (callback, delayMs) => host.schedule(callback, delayMs),
        display: host.writeUntranslated ?? ((bytes) => this.#show(this.#crt.translate(bytes))),
        showFrame: host.writeUntranslated ? undefined : (frame) => this.#showFrame(frame),
        showText: host.writeTranscript,
        beep: () => host.write(BELL),
        statusChanged: (status) => host.statusChanged(status),
        crtSelected: (name) => this.#switchCrt(name ?? this.#settings.crt),
        fault: (error) => host.fault?.(error),
      },
      connect,
      settings,
    );
    this.slave.setSpeed(settings.speed);
    this.configure(settings);
  }

  /** Whether a servant's own screen has taken the CRT's place. */
  get isShowingFrames(): boolean {
    return this.#frames.isShowing;
  }

  /** Takes effect while the program runs. */
  configure(settings: TerminalSettings): void {
    if (settings.crt !== this.#settings.crt) {
      this.#switchCrt(settings.crt);
    }
    // A servant may have set a speed of its own, which other settings must leave alone.
    if (settings.speed !== this.#settings.speed) {
      this.slave.setSpeed(settings.speed);
    }
    this.#settings = settings;
    this.slave.allowTrapKey(settings.zapple ?? true);
  }

  /** What the host terminal sent for the keys that were pressed. */
  type(input: string): void {
    const keys = this.isShowingFrames
      ? this.#crt.encodeKeysForFrames(input)
      : this.#crt.encodeKeys(input, this.#settings);
    this.#frames.setNotice(undefined);
    if (!this.slave.type(keys)) {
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

  /** The host's own words. Over a servant's screen, they show until the next key. */
  notify(message: string): void {
    if (this.isShowingFrames) {
      this.#frames.setNotice(message);
    } else {
      this.#host.write(`\r\n[${message}]\r\n`);
    }
  }

  /** For a host terminal that is new, or has changed its size. */
  repaintFrame(): void {
    this.#frames.repaint();
  }

  dispose(): void {
    this.slave.dispose();
    this.#frames.hide();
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

  #showFrame(frame: VideoFrame | undefined): void {
    if (!frame) {
      return this.#frames.hide();
    }
    if (!this.isShowingFrames) {
      this.#show(this.#crt.restore());
    }
    this.#frames.show(frame);
  }

  #switchCrt(name: CrtName): void {
    if (!this.isShowingFrames) {
      this.#show(this.#crt.restore());
    }
    if (name !== this.#crt.name) {
      this.#crt = this.#createCrt(name);
      this.#host.crtChanged?.(name);
    }
  }
}
