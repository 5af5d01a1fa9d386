// What the page adds while a servant shows a memory-mapped screen. It is fetched at the first frame.
import type { VideoFrame } from "../../../board/video.ts";
import type { BoardHandle } from "../terminal/board-handle.ts";
import type { KeyRow } from "../terminal/key-row.ts";
import { PHOSPHORS } from "../terminal/phosphors.ts";
import type { Screen } from "../terminal/screen.ts";
import type { SettingsStore } from "../terminal/settings.ts";
import { HeldKeys } from "./held-keys.ts";
import { Picture } from "./picture.ts";
import { specialKeyHelp, SpecialKeyRow } from "./special-keys.ts";

export interface PageParts {
  readonly board: BoardHandle;
  readonly screen: Screen;
  readonly settings: SettingsStore;
  readonly keyRow: KeyRow;
  readonly keyHelp: HTMLElement;
}

export class FrameView {
  readonly #page: PageParts;
  readonly #picture = new Picture();
  readonly #held: HeldKeys;
  readonly #keys: SpecialKeyRow;
  readonly #help: readonly HTMLElement[];
  #isShowing = false;

  constructor(page: PageParts) {
    const { board, screen, settings } = page;
    const press = (input: string): void => screen.xterm.input(input);
    this.#page = page;
    this.#held = new HeldKeys((keys) => board.send({ type: "holdKeys", keys }));
    this.#held.watch(screen.element, () => this.#isShowing);
    this.#keys = new SpecialKeyRow(press, this.#held);
    this.#help = specialKeyHelp((input) => {
      press(input);
      screen.focus();
    });
    settings.follow(({ phosphor }) => this.#picture.setInk(PHOSPHORS[phosphor].ink));
  }

  show(frame: VideoFrame | undefined): void {
    this.#picture.show(frame);
    if (frame && !this.#isShowing) {
      this.#open();
    } else if (!frame && this.#isShowing) {
      this.#close();
    }
    this.#isShowing = frame !== undefined;
  }

  #open(): void {
    const { screen, keyRow, keyHelp } = this.#page;
    screen.cover(this.#picture.element);
    keyRow.replaceKeys(this.#keys.buttons);
    keyHelp.prepend(...this.#help);
  }

  #close(): void {
    this.#picture.element.remove();
    this.#page.keyRow.replaceKeys(undefined);
    this.#help.forEach((entry) => entry.remove());
    this.#held.releaseAll();
  }
}
