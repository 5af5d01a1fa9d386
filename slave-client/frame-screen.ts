// A servant's memory-mapped screen on the host's terminal, in the CRT's place.
import type { Timers } from "./board/timers.ts";
import type { VideoFrame } from "./board/video.ts";
import { FramePainter } from "./crt/frame-painter.ts";

/** Text beneath a host's own picture is only read and copied, so it need not keep up with a game. */
const HIDDEN_TEXT_INTERVAL_MS = 200;

export interface FrameHost extends Timers {
  /** ANSI text for an 80 by 24 screen. */
  write(text: string): void;
  /** For a host that draws frames itself, over their text. Undefined when they end. */
  readonly drawFrame?: (frame: VideoFrame | undefined) => void;
}

export class FrameScreen {
  readonly #host: FrameHost;
  readonly #painter = new FramePainter();
  #frame: VideoFrame | undefined;
  #notice: string | undefined;
  #rest: { isPaintOwed: boolean; readonly cancel: () => void } | undefined;

  constructor(host: FrameHost) {
    this.#host = host;
  }

  get isShowing(): boolean {
    return this.#frame !== undefined;
  }

  get frame(): VideoFrame | undefined {
    return this.#frame;
  }

  show(frame: VideoFrame): void {
    if (frame.columns !== this.#frame?.columns) {
      this.#painter.forget();
    }
    this.#frame = frame;
    this.#host.drawFrame?.(frame);
    this.#paint();
  }

  hide(): void {
    if (this.#frame) {
      this.#frame = undefined;
      this.#notice = undefined;
      this.#rest?.cancel();
      this.#rest = undefined;
      this.#host.write(this.#painter.leave());
      this.#host.drawFrame?.(undefined);
    }
  }

  /** Undefined takes it away. */
  setNotice(notice: string | undefined): void {
    if (notice !== this.#notice) {
      this.#notice = notice;
      this.#paint();
    }
  }

  repaint(): void {
    this.#painter.forget();
    this.#paint();
  }

  #paint(): void {
    if (this.#rest) {
      this.#rest.isPaintOwed = true;
    } else if (this.#frame) {
      if (this.#host.drawFrame) {
        const cancel = this.#host.schedule(() => this.#endRest(), HIDDEN_TEXT_INTERVAL_MS);
        this.#rest = { isPaintOwed: false, cancel };
      }
      this.#host.write(this.#painter.paint(this.#frame, this.#notice));
    }
  }

  #endRest(): void {
    const isPaintOwed = this.#rest?.isPaintOwed;
    this.#rest = undefined;
    if (isPaintOwed) {
      this.#paint();
    }
  }
}
