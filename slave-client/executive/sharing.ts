// The board as a sharer of disks (Command 44), and the master's search path.
import { DiskError } from "#disk-store/formats/errors";
import { bytesOf, lease, shareDisks } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";

/** A program that meets a refusal often tries two or three more calls, which meet it too. */
const REPEAT_MS = 2000;

export interface PathSegment {
  readonly segmentName: string;
  readonly sectors: number;
  readonly directorySectors: number;
}

export class Sharing {
  readonly #machine: Machine;
  #token = "";
  #lastNotice = { text: "", time: -Infinity };

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Before the disk table is stored. From a new seat it takes up the leases that the master has kept. */
  *join(): Task<void> {
    const command = shareDisks.create({ cpm: true, multidos: true, token: this.#token });
    this.#token = shareDisks.read((yield* this.#machine.link.exchange(command)).command).token;
  }

  /** The first segment on the search path that has a CP/M file with that key. */
  *findOnPath(key: string): Task<PathSegment | undefined> {
    const command = lease.create({ operation: "findOnPath" });
    const found = lease.read((yield* this.#machine.link.exchange(command, bytesOf(key))).command);
    if (found.error) {
      throw new DiskError(found.error);
    }
    return found.segmentName === "" ? undefined : found;
  }

  /** Tells the user why a call has failed, since the program is given only a code. */
  tell(text: string): void {
    const { screen, door } = this.#machine;
    const time = door.now();
    if (text !== this.#lastNotice.text || time - this.#lastNotice.time >= REPEAT_MS) {
      screen.interject(`\r\n[${text.replace(/[^ -~]/g, "?")}]\r\n`);
      this.#lastNotice = { text, time };
    }
  }

  carry(state: Carrier): void {
    this.#token = state.value("token", this.#token);
    this.#lastNotice = state.value("lastNotice", this.#lastNotice);
  }
}
