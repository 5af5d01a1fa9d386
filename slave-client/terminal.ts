// A slave with a period CRT in front of it: ANSI text out, the host terminal's keys in.
import { bytesOf, type Connect } from "#protocol";
import type { Carrier } from "./board/carrier.ts";
import type { Door } from "./board/door.ts";
import { MAX_PASTE_BYTES } from "./board/keyboard.ts";
import type { VideoFrame } from "./board/video.ts";
import { linesOfFrame } from "./crt/frame-painter.ts";
import { COLUMNS, WIDE_COLUMNS } from "./crt/host-window.ts";
import { Crt, encodePaste, type CrtName } from "./crt/index.ts";
import { FrameScreen, type FrameHost } from "./frame-screen.ts";
import { Slave, type SlaveHost, type SlaveStatus } from "./slave.ts";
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
  readonly commandEvent?: SlaveHost["commandEvent"];
  fault?(error: unknown): void;
}

/** What the terminal of a saved board is given besides. */
export interface Saving {
  readonly door: Door;
  /** As they were at the board's first terminal. */
  readonly hasViewer: boolean;
  readonly crt: CrtName;
  /** The CRT's ANSI text, or a frame. */
  shown(shown: string | VideoFrame | undefined): void;
}

export class Terminal {
  readonly slave: Slave;
  readonly #host: TerminalHost;
  readonly #frames: FrameScreen;
  readonly #saving: Saving | undefined;
  #settings: TerminalSettings;
  /** The user's choice, which an overlay may override until the next reset. */
  #chosenCrt: CrtName;
  #crt: Crt;
  #columns = COLUMNS;

  constructor(host: TerminalHost, connect: Connect, settings: TerminalSettings, saving?: Saving) {
    const hasViewer = saving?.hasViewer ?? host.writeUntranslated === undefined;
    this.#host = host;
    this.#saving = saving;
    this.#settings = settings;
    this.#chosenCrt = saving?.crt ?? settings.crt;
    this.#crt = this.#createCrt(this.#chosenCrt);
    this.#frames = new FrameScreen(host);
    this.slave = new Slave(
      {
        hasViewer,
        door: saving?.door,
        now: () => host.now(),
        schedule: (callback, delayMs) => host.schedule(callback, delayMs),
        display: (bytes) => this.#display(bytes),
        showFrame: hasViewer ? (frame) => this.#showFrame(frame) : undefined,
        showText: saving ? (text) => this.#showTranscript(text) : host.writeTranscript,
        beep: () => host.write(BELL),
        statusChanged: (status) => this.#follow(status),
        crtSelected: (name) => this.#switchCrt(name ?? this.#chosenCrt),
        crtChosen: (name) => {
          this.#chosenCrt = name;
          this.#switchCrt(name);
        },
        commandEvent: host.commandEvent,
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

  get frame(): VideoFrame | undefined {
    return this.#frames.frame;
  }

  /** Takes effect while the program runs. */
  configure(settings: TerminalSettings): void {
    if (settings.crt !== this.#settings.crt) {
      this.slave.chooseCrt(settings.crt);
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

  /** For a host that has seen nothing so far. `crtText` draws what the CRT has shown. */
  redraw(crtText: string): void {
    const { frame } = this;
    this.#host.crtChanged?.(this.#crt.name);
    if (this.#columns !== COLUMNS) {
      this.#host.columnsChanged?.(this.#columns);
    }
    this.#host.write(crtText);
    if (frame) {
      this.#frames.show(frame);
      this.#frames.repaint();
    }
  }

  carry(state: Carrier): void {
    const name = state.value("crtName", this.#crt.name);
    const frame = state.value("frame", this.frame);
    this.#chosenCrt = state.value("chosenCrt", this.#chosenCrt);
    this.#columns = state.value("columns", this.#columns);
    this.#crt = state.isRestoring ? this.#createCrt(name) : this.#crt;
    state.parts({ crt: this.#crt, slave: this.slave });
    if (state.isRestoring && frame) {
      this.#frames.show(frame);
    }
  }

  dispose(): void {
    this.slave.dispose();
    this.#frames.hide();
    this.#host.write(this.#crt.restore());
  }

  #createCrt(name: CrtName): Crt {
    const isHeard = this.#host.writeUntranslated === undefined;
    const crt = new Crt(name, (reply) => isHeard && this.slave.type(reply));
    crt.hostColumns = this.#host.columnsChanged ? WIDE_COLUMNS : this.#host.hostColumns || COLUMNS;
    return crt;
  }

  /** A saved board's CRT follows even what goes to a pipe, since a screen may take it up later. */
  #display(bytes: Uint8Array): void {
    const { writeUntranslated } = this.#host;
    writeUntranslated?.(bytes);
    if (!writeUntranslated || this.#saving) {
      this.#show(this.#crt.translate(bytes));
    }
  }

  #showTranscript(text: string): void {
    const { writeUntranslated, writeTranscript } = this.#host;
    if (writeUntranslated) {
      writeTranscript?.(text);
    }
    this.#show(this.#crt.translate(bytesOf(text.replace(/[^\0-\x7f]/gu, "#"))));
  }

  /** A pipe that has taken up a screen's board gets each frame at which that waits. */
  #follow(status: SlaveStatus): void {
    const { frame } = this;
    if (this.#host.writeUntranslated && frame && status.isWaitingForKey) {
      this.#host.writeTranscript?.(`\r\n${linesOfFrame(frame).join("\r\n").trimEnd()}`);
    }
    this.#host.statusChanged(status);
  }

  /** A program's change of width clears the screen, so its place within `text` does not matter. */
  #show(text: string): void {
    if (this.#crt.columns !== this.#columns) {
      this.#columns = this.#crt.columns;
      this.#host.columnsChanged?.(this.#columns);
    }
    this.#saving?.shown(text);
    this.#host.write(text);
  }

  #showFrame(frame: VideoFrame | undefined): void {
    this.#saving?.shown(frame);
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
