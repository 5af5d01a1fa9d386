// The serial port of the master's CRT.
import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";
import type { Latch } from "./task.ts";

const Port = { data: 0x60, keys: 0x61 } as const;

/** A screenful for each command. The rest is lost. */
const MAX_TEXT = 1920;

export class ConsolePort {
  readonly #master: MasterState;
  /** Held until the command is over, since one that is undone must not have been announced. */
  #text = "";

  constructor(master: MasterState, latch: Latch) {
    this.#master = master;
    const { ports } = master.processor;
    ports.onInput(Port.keys, () => Math.min(master.keyboard.waiting, 0xff));
    ports.onInput(Port.data, () => latch.changing().master.keyboard.take() ?? 0);
    ports.onOutput(Port.data, (code) => {
      if (this.#text.length < MAX_TEXT) {
        this.#text += String.fromCharCode(code);
      }
    });
  }

  discard(): void {
    this.#text = "";
  }

  /** Shows what JOEMAST has printed, in the course of that slave's command if there is one. */
  show(slave?: Slave): void {
    if (this.#text !== "") {
      this.#master.consoleLog.print(this.#text, slave);
      this.discard();
    }
  }
}
