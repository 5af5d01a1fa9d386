// A memory-mapped screen on its way to the terminal, in place of the CRT's stream of bytes.
import { bytesOf } from "#protocol";
import type { Carrier } from "./carrier.ts";
import type { Screen } from "./screen.ts";

/** Added to a cell's code point. */
export const REVERSED = 0x100_0000;

/** Plain data, so that it can leave a worker. */
export interface VideoFrame {
  readonly columns: number;
  readonly rows: number;
  /** Only the even columns show, at twice their width. */
  readonly isWide: boolean;
  /** Unicode code points, row by row. Block graphics are the sextants. */
  readonly cells: Uint32Array;
  /** The cell that has the cursor, if it shows. */
  readonly cursor: number | undefined;
  readonly isCursorBlinking: boolean;
}

export interface VideoHost {
  /** Undefined gives the glass back to the CRT. A host without this gets text instead. */
  readonly showFrame?: (frame: VideoFrame | undefined) => void;
  /** Without this, the text comes as the CRT's bytes, with # for all that ASCII lacks. */
  readonly showText?: (text: string) => void;
  /** For a host that takes frames. */
  readonly beep?: () => void;
}

function isSameFrame(first: VideoFrame, second: VideoFrame): boolean {
  return (
    first.columns === second.columns &&
    first.isWide === second.isWide &&
    first.cursor === second.cursor &&
    first.isCursorBlinking === second.isCursorBlinking &&
    first.cells.every((cell, index) => cell === second.cells[index])
  );
}

export class Video {
  readonly #host: VideoHost;
  readonly #screen: Screen;
  #shown: VideoFrame | undefined;
  #owesBeep = false;

  constructor(host: VideoHost, screen: Screen) {
    this.#host = host;
    this.#screen = screen;
  }

  get takesFrames(): boolean {
    return this.#host.showFrame !== undefined;
  }

  get isShowing(): boolean {
    return this.#shown !== undefined;
  }

  /** Returns whether it differs from the last one. */
  show(frame: VideoFrame): boolean {
    this.#screen.flush();
    if (this.#owesBeep) {
      this.#owesBeep = false;
      this.#host.beep?.();
    }
    const isNew = !this.#shown || !isSameFrame(this.#shown, frame);
    if (isNew) {
      this.#shown = frame;
      this.#host.showFrame?.(frame);
    }
    return isNew;
  }

  /** It sounds with the next frame, so that a loop of them cannot flood the host. */
  beep(): void {
    this.#owesBeep = true;
  }

  hide(): void {
    if (this.#shown) {
      this.#shown = undefined;
      this.#host.showFrame?.(undefined);
    }
  }

  /** For a host that takes no frames. */
  print(text: string): void {
    if (this.#host.showText) {
      this.#screen.flush();
      this.#host.showText(text);
    } else {
      this.#screen.send(bytesOf(text.replace(/[^\0-\x7f]/gu, "#")));
    }
  }

  carry(state: Carrier): void {
    this.#shown = state.value("shown", this.#shown);
    this.#owesBeep = state.value("owesBeep", this.#owesBeep);
  }
}
