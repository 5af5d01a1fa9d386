// DEBUG's screen and keyboard. The display is there only while it waits, so commands and the
// program always find the program's own screen in video RAM. The program's drivers are not used.
import { waitUntil, type Task } from "#task";
import { T_STATES_PER_MS } from "../../../board/board-clock.ts";
import type { Carrier } from "../../../board/carrier.ts";
import { keyOf } from "../../trs80/index.ts";
import {
  BYTES_PER_ROW,
  drawText,
  LABEL_WIDTH,
  PAGE_ROWS,
  placeCursor,
  placeOfByte,
  presentPage,
  saveScreen,
} from "../hex-page.ts";
import type { Session } from "../session.ts";
import { drawDisplay, FIRST_MEMORY_ROW, type Format } from "./displays.ts";

/** How long each picture of a moving display lasts. */
const GLIMPSE = 50 * T_STATES_PER_MS;

export class Panel {
  isEnabled = true;
  /** Q goes back from the registers alone to `fullFormat`. */
  showsOnlyRegisters = false;
  fullFormat: Exclude<Format, "registers"> = "indirect";
  pageStart = 0;
  modifyAddress = 0;
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  carry(state: Carrier): void {
    state.fields(
      this,
      "isEnabled",
      "showsOnlyRegisters",
      "fullFormat",
      "pageStart",
      "modifyAddress",
    );
  }

  get #format(): Format {
    return this.showsOnlyRegisters ? "registers" : this.fullFormat;
  }

  /** `corner` is for the lower left, and the byte at `marked` gets the cursor. */
  *readKey(corner: readonly string[] = [], marked?: number): Task<number> {
    const restoreScreen = this.#draw(corner, marked);
    presentPage(this.#session);
    const key = yield* this.#session.machine.keyboard.readForMonitor();
    restoreScreen();
    return keyOf(key);
  }

  /** Shows the display for a moment. True if a key has been typed, to end a continuous command. */
  *glimpse(): Task<boolean> {
    const { machine, hardware, clock } = this.#session;
    const { keyboard } = machine;
    if (machine.video.takesFrames && this.isEnabled) {
      clock.read();
      const restoreScreen = this.#draw([]);
      const end = machine.clock.time + GLIMPSE;
      // A held board has no alarm, but wakes for each tick once the last one has been cleared.
      yield* waitUntil(() => {
        hardware.clearTick();
        return machine.clock.time >= end;
      });
      restoreScreen();
    }
    return keyboard.hasKey && !keyboard.isNextPasted && keyboard.take() !== undefined;
  }

  #draw(corner: readonly string[], marked?: number): () => void {
    const session = this.#session;
    const restoreScreen = saveScreen(session);
    if (this.isEnabled) {
      drawDisplay(session, this.#format, this.pageStart);
    }
    corner.forEach((text, index) => {
      const row = PAGE_ROWS - corner.length + index;
      drawText(session, { row, column: 0 }, `${text} `.padEnd(LABEL_WIDTH));
    });
    if (marked !== undefined && this.isEnabled) {
      const offset = (marked - this.pageStart) & 0xffff;
      const place = placeOfByte(FIRST_MEMORY_ROW[this.#format] * BYTES_PER_ROW + offset, "HEX");
      if (place.row < PAGE_ROWS) {
        placeCursor(session, place);
      }
    }
    return restoreScreen;
  }
}
