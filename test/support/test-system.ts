// A whole system in memory, with headless terminals that type, wait and read the screen.
import pino from "pino";
import { expect, onTestFinished } from "vitest";
import { IN_MEMORY } from "#disk-store/sqlite/disk-store";
import { bytesOf, textOf, type Connect } from "#protocol";
import { assemble } from "#server/system/assembler";
import { connectInProcess } from "#server/system/in-process-channel";
import { System, type SystemOptions } from "#server/system/system";
import { INCLUDE_FOLDER } from "#server/system/system-sources";
import type { VideoHost } from "#slave-client/board/video";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { Slave } from "#slave-client/slave";

/** Closed when the test ends. With no turnkey, a slave boots to MicroDoZ's prompt. */
export function startSystem(options: Partial<SystemOptions> = {}) {
  const system = new System({
    path: IN_MEMORY,
    log: pino({ level: "silent" }),
    hardDrives: [26, 26, 26, 26],
    sharedSectors: { cpm: 8192, microdoz: 4096 },
    homeSectors: { cpm: 4096, microdoz: 1024 },
    turnkey: "",
    ...options,
  });
  // Every test also holds the lasting parts to marking their own changes.
  const { ledger } = system.master.state;
  const unmarked = new Set<string>();
  const commit = ledger.commit.bind(ledger);
  ledger.commit = (...parameters) => {
    commit(...parameters);
    ledger.findUnmarked().forEach((name) => unmarked.add(name));
  };
  onTestFinished(() => {
    system.close();
    expect([...unmarked]).toEqual([]);
  });
  return system;
}

/** The account of that name, made as an ordinary user if it is new. */
export function accountOf(system: System, name: string) {
  return system.accounts.findByName(name) ?? system.accounts.add(name, "user");
}

/** Z80 source to bytes. It starts at 0100H unless it has an `org` of its own. */
export function z80(source: string) {
  return assemble("test.asm", ` org 100h\n${source}`, INCLUDE_FOLDER).bytes;
}

export class TestTerminal {
  readonly slave: Slave;
  /** Everything that the slave has sent, one character a byte. */
  output = "";
  /** The CRT that an overlay has chosen. */
  crt: string | undefined;
  #fault: unknown;
  #check = () => {};

  /** `video` gives it a screen for frames. */
  constructor(connect: Connect, video: VideoHost = {}) {
    this.slave = new Slave(
      {
        ...nodeTimers,
        ...video,
        display: (bytes) => {
          this.output += textOf(bytes);
          this.#check();
        },
        statusChanged: () => this.#check(),
        crtSelected: (name) => (this.crt = name),
        fault: (error) => (this.#fault = error),
      },
      connect,
    );
    onTestFinished(({ task }) => {
      this.slave.dispose();
      if (task.result?.state === "fail") {
        console.log(`The terminal ended with:\n${this.output.slice(-1500)}`);
      }
      expect(this.#fault).toBeUndefined();
    });
  }

  get memory() {
    return this.slave.machine.memory;
  }

  /** Types a line and Return, and gives what is shown until the slave waits again. */
  type(line: string) {
    return this.#show(() => this.slave.paste(bytesOf(`${line}\r`)));
  }

  /** Likewise for keys without a Return, which the program sees at once. */
  press(keys: string) {
    return this.#show(() => this.slave.type(bytesOf(keys)));
  }

  reset() {
    return this.#show(() => this.slave.reset());
  }

  async untilWaiting() {
    await this.until(() => this.slave.status.isWaitingForKey);
  }

  async untilShown(text: string) {
    await this.until(() => this.output.includes(text));
  }

  /** The condition is tried whenever the output or the status changes. */
  until(condition: () => boolean) {
    return new Promise<void>((resolve) => {
      this.#check = () => condition() && resolve();
      this.#check();
    });
  }

  async #show(action: () => void) {
    const start = this.output.length;
    action();
    await this.untilWaiting();
    return this.output.slice(start);
  }
}

/** A terminal that has booted and waits for a key. */
export async function openTerminal(system: System, accountName = "operator", video?: VideoHost) {
  const terminal = new TestTerminal(
    connectInProcess(system, accountOf(system, accountName)),
    video,
  );
  await terminal.untilWaiting();
  return terminal;
}
