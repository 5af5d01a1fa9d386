// Connections that a test can cut, and a grace time that it can run out at once.
import { onTestFinished, vi } from "vitest";
import type { Connect } from "#protocol";
import { GRACE_TIME_MS } from "#server/master/master";
import { connectInProcess } from "#server/system/in-process-channel";
import type { System } from "#server/system/system";
import { accountOf } from "./test-system.ts";

/** Call before anything drops. What it gives ends every grace time that is running. */
export function controlGraceTime() {
  const realSetTimeout = globalThis.setTimeout;
  const realClearTimeout = globalThis.clearTimeout;
  const running = new Map<unknown, () => void>();
  const setting = vi
    .spyOn(globalThis, "setTimeout")
    .mockImplementation((callback, delay, ...rest) => {
      const timer = realSetTimeout(callback, delay, ...rest);
      if (delay === GRACE_TIME_MS) {
        running.set(timer, callback);
      }
      return timer;
    });
  const clearing = vi.spyOn(globalThis, "clearTimeout").mockImplementation((timer) => {
    running.delete(timer);
    realClearTimeout(timer);
  });
  onTestFinished(() => [setting, clearing].forEach((spy) => spy.mockRestore()));
  return () => {
    for (const [timer, callback] of [...running]) {
      clearTimeout(timer);
      callback();
    }
  };
}

/** A laptop's way to the master. While it is shut, an attempt to connect hangs. */
export class Lid {
  system: System;
  /** After so many more messages from the master, the next is lost and the lid shuts. */
  messagesLeft = Infinity;
  isShut = false;
  readonly #account: string;
  #channel;
  #listener;
  #onShut = () => {};

  constructor(system: System, account = "alice") {
    this.system = system;
    this.#account = account;
  }

  connect: Connect = (listener, key) => {
    this.#listener = listener;
    if (this.isShut) {
      return { send() {}, close() {} };
    }
    const isLive = () => !this.isShut && this.#channel === channel;
    const channel = connectInProcess(this.system, accountOf(this.system, this.#account))(
      {
        received: (message) => {
          if (isLive() && this.messagesLeft-- <= 0) {
            void this.shut();
          }
          return isLive() && listener.received(message);
        },
        closed: (code, reason) => (isLive() ? listener.closed(code, reason) : this.#onShut()),
      },
      key,
    );
    this.#channel = channel;
    return channel;
  };

  /** The board is not told, so that what it sends now is simply lost. */
  shut() {
    this.isShut = true;
    this.messagesLeft = Infinity;
    this.#channel.close(1006, "");
    return Promise.resolve();
  }

  untilShut() {
    return new Promise<void>((resolve) => (this.#onShut = resolve));
  }

  /** The board finds its connection dead, and does not wait to try again. */
  open(link: { open(): void }) {
    this.isShut = false;
    this.#listener.closed(1006, "");
    link.open();
  }
}
