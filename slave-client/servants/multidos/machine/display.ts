// Gets the screen to the terminal: as frames where there is a screen, and otherwise as text.
import { bytesOf } from "../../../../protocol/index.ts";
import type { VideoFrame } from "../../../board/video.ts";
import type { Computer } from "./computer.ts";
import { Switches } from "./switches.ts";
import { Transcript } from "./transcript.ts";
import { VideoDriver } from "./video-driver.ts";
import { VideoRam } from "./video-ram.ts";

export class Display {
  readonly ram: VideoRam;
  readonly driver: VideoDriver;
  readonly switches: Switches;
  readonly #computer: Computer;
  readonly #transcript: Transcript | undefined;

  constructor(computer: Computer) {
    const { video } = computer.machine;
    this.#computer = computer;
    this.ram = new VideoRam(computer);
    this.switches = new Switches(computer);
    this.#transcript = video.takesFrames ? undefined : new Transcript(this.ram, video);
    this.driver = new VideoDriver(computer, this.ram, this.switches, this.#transcript);
  }

  tend(isProgramWaiting: boolean): void {
    const { machine } = this.#computer;
    // Zapple has the glass from its first word until it lets the program go on.
    const isMonitorShowing = machine.processor.isHeld && !machine.video.isShowing;
    if (!isMonitorShowing) {
      this.#showMessage(machine.screen.takeInterjection());
    }
    if (this.#transcript) {
      this.#transcript.tend(isProgramWaiting);
    } else if (!isMonitorShowing && machine.video.show(this.#frame())) {
      machine.noteProgress();
    }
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
      cells: Uint32Array.from(ram.contents(), (code) => ram.cellOf(code)),
      cursor: driver.isCursorOn ? driver.cursor : undefined,
      isCursorBlinking: this.switches.isOn("blink"),
    };
  }
}
