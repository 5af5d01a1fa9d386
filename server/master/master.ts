// The SystemMaster running JOEMAST: slaves attach to its slots, and their frames join its queue.
import {
  CloseCode,
  decodeFrame,
  MAX_UNANSWERED_FRAMES,
  SLAVE_COUNT,
  type Channel,
  type ChannelListener,
  type Message,
} from "../../protocol/index.ts";
import type { Account, Accounts } from "../accounts/accounts.ts";
import { FifoQueue } from "./fifo-queue.ts";
import { Slot } from "./slot.ts";
import { MasterState, type MasterOptions } from "./state.ts";

/** How long a slave whose connection dropped keeps its slot, drives and locks. */
export const GRACE_TIME_MS = 60_000;

const NOBODY: ChannelListener = { received: () => undefined, closed: () => undefined };

export class Master {
  readonly state: MasterState;
  readonly #accounts: Accounts;
  readonly #queue: FifoQueue;
  readonly #slots = new Map<number, Slot>();
  #isClosed = false;

  constructor(options: MasterOptions, accounts: Accounts) {
    this.state = new MasterState(options);
    this.#accounts = accounts;
    this.#queue = new FifoQueue(this.state);
    accounts.onChange(() => this.#reviewAccounts());
  }

  /** Takes a new connection, or closes it with the reason. Feed its events to what is returned. */
  attach(channel: Channel, account: Account, resumeKey?: string): ChannelListener {
    if (this.#isClosed) {
      channel.close(CloseCode.goingAway, "The master is stopping.");
      return NOBODY;
    }
    // Whatever an old connection sent must have its answer on record before it comes again.
    this.#queue.drain();
    const slot =
      resumeKey === undefined
        ? this.#takeSlot(channel, account)
        : this.#findSlot(channel, account, resumeKey);
    if (!slot) {
      return NOBODY;
    }
    slot.channel?.close(CloseCode.slotLost, "Another connection has taken over this slave.");
    slot.connect(channel);
    this.state.messages.remind(slot);
    return {
      received: (message) => slot.channel === channel && this.#receive(slot, message),
      closed: (code) => slot.channel === channel && this.#disconnected(slot, code),
    };
  }

  /** Reboots a slave, as an operator may. False if there is no such slave. */
  reboot(slaveNumber: number): boolean {
    const slot = this.#slots.get(slaveNumber);
    if (slot) {
      this.#queue.drain();
      this.state.restart(slot);
      slot.sendReset();
    }
    return slot !== undefined;
  }

  /** Answers what is queued, then ends every connection. */
  close(): void {
    this.#isClosed = true;
    for (const slot of this.#slots.values()) {
      this.#free(slot, CloseCode.goingAway, "The master is stopping.");
    }
    this.state.spooler.close();
  }

  /** A slave whose account is shut out leaves; one that is no longer an operator's reboots. */
  #reviewAccounts(): void {
    for (const slot of this.#slots.values()) {
      const account = this.#accounts.findById(slot.account.id);
      if (!account || !this.#accounts.mayEnter(account)) {
        this.#free(slot, CloseCode.notSignedIn, "This account may no longer use the system.");
        continue;
      }
      const isDemoted = this.#accounts.hasLostRights(slot.account);
      slot.account = account;
      if (isDemoted) {
        this.reboot(slot.number);
      }
    }
  }

  #takeSlot(channel: Channel, account: Account): Slot | undefined {
    const number = this.#numberFor(account);
    if (number === undefined) {
      channel.close(
        CloseCode.full,
        `The system is full: all ${SLAVE_COUNT} slaves are in use or kept for others.`,
      );
      return undefined;
    }
    const slot = new Slot(number, account);
    this.#slots.set(number, slot);
    this.state.restart(slot);
    this.state.log.info({ slave: number, account: account.name }, "slave attached");
    return slot;
  }

  /** The account's pinned number if that is free; otherwise the lowest that is kept for nobody. */
  #numberFor(account: Account): number | undefined {
    const pins = new Map(this.#accounts.list().map((other) => [other.pinnedSlave, other.id]));
    const free = Array.from({ length: SLAVE_COUNT }, (_, index) => index + 1).filter(
      (number) => !this.#slots.has(number),
    );
    return (
      free.find((number) => pins.get(number) === account.id) ??
      free.find((number) => !pins.has(number))
    );
  }

  #findSlot(channel: Channel, account: Account, resumeKey: string): Slot | undefined {
    const slot = [...this.#slots.values()].find(
      (candidate) => candidate.resumeKey === resumeKey && candidate.account.id === account.id,
    );
    if (!slot) {
      channel.close(CloseCode.slotLost, "The master no longer keeps this slave's place.");
    }
    return slot;
  }

  #receive(slot: Slot, message: Message): void {
    const frame = typeof message === "string" ? undefined : decodeFrame(message);
    if (!frame) {
      this.#free(
        slot,
        CloseCode.protocolError,
        "A frame is binary: a serial, 32 bytes of command, and at most 512 of data.",
      );
    } else if (slot.queued >= MAX_UNANSWERED_FRAMES) {
      this.#free(
        slot,
        CloseCode.protocolError,
        `More than ${MAX_UNANSWERED_FRAMES} frames were unanswered.`,
      );
    } else {
      this.#queue.add(slot, frame);
    }
  }

  #disconnected(slot: Slot, code: number): void {
    slot.channel = undefined;
    if (code === CloseCode.dropped) {
      slot.graceTimer = setTimeout(() => this.#free(slot, code, "It stayed away."), GRACE_TIME_MS);
    } else {
      this.#free(slot, code, "It closed its connection.");
    }
  }

  #free(slot: Slot, code: number, reason: string): void {
    this.#queue.drain();
    clearTimeout(slot.graceTimer);
    slot.channel?.close(code, reason);
    slot.channel = undefined;
    this.#slots.delete(slot.number);
    this.state.remove(slot);
    this.state.log.info({ slave: slot.number, account: slot.account.name, reason }, "slave left");
  }
}
