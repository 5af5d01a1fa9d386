// The display: text through the video DCB, and cells straight to video RAM.
import type { Task } from "#task";
import type { Session } from "../../multidos/index.ts";
import type { VideoRam } from "../../trs80/index.ts";
import type { HostScreen } from "../host.ts";

export class BoardScreen implements HostScreen {
  readonly #session: Session;
  readonly #ram: VideoRam;
  readonly #noteActivity: () => void;

  constructor(session: Session, noteActivity: () => void) {
    this.#session = session;
    this.#ram = session.display.ram;
    this.#noteActivity = noteActivity;
  }

  get columns(): number {
    return this.#ram.columns;
  }

  get rows(): number {
    return this.#ram.rows;
  }

  get column(): number {
    return this.#session.display.driver.column;
  }

  get cursor(): number {
    return this.#session.display.driver.cursor;
  }

  set cursor(position: number) {
    this.#session.display.driver.cursor = position;
  }

  write(text: string): Task<void> {
    this.#noteActivity();
    return this.#session.console.print(text);
  }

  readCell(position: number): number {
    return this.#ram.read(position);
  }

  writeCell(position: number, code: number): void {
    this.#ram.write(position, code);
  }

  isLit(x: number, y: number): boolean {
    return this.#ram.isLit(x, y);
  }

  setLit(x: number, y: number, isLit: boolean): void {
    this.#noteActivity();
    this.#ram.setLit(x, y, isLit);
  }
}
