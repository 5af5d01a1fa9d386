// Gets the screen to the terminal: as frames where there is a screen, and otherwise as text.
import { bytesOf } from "#protocol";
import { T_STATES_PER_MS } from "../../board/board-clock.ts";
import type { Carrier } from "../../board/carrier.ts";
import type { VideoFrame } from "../../board/video.ts";
import type { Computer } from "./computer.ts";
import { Switches } from "./switches.ts";
import { Transcript } from "./transcript.ts";
import { VideoDriver } from "./video-driver.ts";
import { VideoRam } from "./video-ram.ts";

/** For this long after it has changed, the picture counts as moving. */
const MOVING_TIME = 2000 * T_STATES_PER_MS;

export class Display {
  readonly ram: VideoRam;
  readonly driver: VideoDriver;
  readonly switches: Switches;
  readonly #computer: Computer;
  readonly #transcript: Transcript | undefined;
  #lastChange = -Infinity;

  constructor(computer: Computer) {
    const { video } = computer.machine;
    this.#computer = computer;
    this.ram = new VideoRam(computer);
    this.switches = new Switches(computer);
    this.#transcript = video.takesFrames ? undefined : new Transcript(this.ram, video);
    this.driver = new VideoDriver(computer, this.ram, this.switches, this.#transcript);
  }

  get isMoving(): boolean {
    return this.#computer.machine.clock.time - this.#lastChange < MOVING_TIME;
  }

  markTranscript(): (() => void) | undefined {
    return this.#transcript?.mark();
  }

  tend(isProgramWaiting: boolean): void {
    const { machine } = this.#computer;
    // Zapple has the glass from its first word until it lets the program go on.
    machine.screen.flush();
    const isMonitorShowing = machine.scheduler.isHeld && !machine.video.isShowing;
    if (!isMonitorShowing) {
      this.#showMessage(machine.screen.takeInterjection());
    }
    if (this.#transcript) {
      this.#transcript.tend(isProgramWaiting);
    } else if (!isMonitorShowing && machine.video.show(this.#frame())) {
      this.#lastChange = machine.clock.time;
      machine.noteProgress();
    }
  }

  carry(state: Carrier): void {
    this.#lastChange = state.value("lastChange", this.#lastChange);
    state.parts({ ram: this.ram, driver: this.driver });
    state.parts(this.#transcript ? { transcript: this.#transcript } : {});
  }

  #showMessage(text: string): void {
    bytesOf(text.replaceAll("\r\n", "\r")).forEach((code) => this.driver.put(code));
  }

  #frame(): VideoFrame {
    const { ram, driver } = this;
    return {
      columns: ram.columns,
      rows: ram.rows,
      isWide: ram.isWide,
      cells: ram.cells(),
      cursor: driver.isCursorShown ? driver.cursor : undefined,
      isCursorBlinking: this.switches.isOn("blink"),
    };
  }
}
