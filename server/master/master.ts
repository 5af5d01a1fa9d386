// The SystemMaster running JOEMAST: slaves attach to its slots, and their frames join its queue.
import {
  CloseCode,
  decodeFrame,
  MAX_UNANSWERED_FRAMES,
  MAX_UNANSWERED_PIECES,
  SLAVE_COUNT,
  type BoardTicket,
  type Channel,
  type ChannelListener,
  type Message,
  type SavedBoardSummary,
  type TakenBoard,
} from "#protocol";
import type { Account, Accounts } from "../accounts/accounts.ts";
import { AnswerLog } from "./queue/answer-log.ts";
import { FifoQueue } from "./queue/fifo-queue.ts";
import { FormerSlots, type FormerSlot } from "./queue/former-slots.ts";
import type { QueueCounts } from "./queue/job.ts";
import { RESET_NOTICE, type Slot } from "./queue/slot.ts";
import { Slots } from "./queue/slots.ts";
import { describeDrives } from "./sleep/former-drives.ts";
import { makeWayForFrame } from "./sleep/right-of-way.ts";
import { MasterState, type MasterOptions } from "./state.ts";

/** How long a slave is sure of its slot, drives and locks after a drop, or after the master starts. */
export const GRACE_TIME_MS = 60_000;

const DROPS: readonly number[] = [CloseCode.dropped, CloseCode.comingBack];
export const SHUT_OUT = "This sign-in has ended, and may no longer use the system.";
export const STOPPING = "The master is stopping.";
const MOVED = "This board has been taken up elsewhere, or ended.";

const NOBODY: ChannelListener = { received: () => undefined, closed: () => undefined };

export class Master {
  readonly state: MasterState;
  readonly #accounts: Accounts;
  readonly #answerLog: AnswerLog;
  readonly #queue: FifoQueue;
  readonly #slots: Slots;
  readonly #formerSlots = new FormerSlots();
  #isClosed = false;

  constructor(options: MasterOptions, accounts: Accounts) {
    this.state = new MasterState(options, ({ number }) => this.#putOut(number));
    this.#accounts = accounts;
    this.#answerLog = new AnswerLog(options.store.database, () =>
      [...this.slots, ...this.#formerSlots.list()].map(({ id }) => id),
    );
    this.#queue = new FifoQueue(this.state, this.#answerLog);
    this.#slots = new Slots(this.state.slaves, accounts, this.#answerLog);
    this.state.ledger.open({
      slots: this.#slots,
      "former-slots": this.#formerSlots,
      ...this.state.lastingParts(),
    });
    this.#reviewAccounts();
    this.slots.forEach((slot) => this.#awaitReturn(slot));
    accounts.onChange(() => this.#reviewAccounts());
  }

  /** Those in use. One without a channel is being kept for a slave that is away. */
  get slots(): Slot[] {
    return this.#slots.list();
  }

  get counts(): Readonly<QueueCounts> {
    return this.#queue.counts;
  }

  get isStoreFailing(): boolean {
    return this.#queue.isStoreFailing;
  }

  /** Takes a new connection, or closes it with the reason. Feed its events to what is returned. */
  attach(
    channel: Channel,
    account: Account,
    resumeKey?: string,
    board?: BoardTicket,
  ): ChannelListener {
    if (this.#isClosed) {
      channel.close(CloseCode.goingAway, STOPPING);
      return NOBODY;
    }
    // Whatever an old connection sent must have its answer on record before it comes again.
    this.#queue.drain();
    if (board && !this.state.boards.mayRun(account, board)) {
      channel.close(CloseCode.moved, MOVED);
      return NOBODY;
    }
    const slot =
      resumeKey === undefined
        ? this.#takeSlot(channel, account)
        : this.#findSlot(channel, account, resumeKey);
    if (!slot) {
      return NOBODY;
    }
    slot.channel?.close(CloseCode.slotLost, "Another connection has taken over this slave.");
    slot.account = account;
    slot.board = board;
    slot.connect(channel);
    this.state.messages.remind(slot);
    return {
      received: (message) => slot.channel === channel && this.#receive(slot, message),
      closed: (code) => slot.channel === channel && this.#disconnected(slot, code),
    };
  }

  listBoards(account: Account): SavedBoardSummary[] {
    return this.state.boards.list(account).map(({ id, copy, servant, saved }) => {
      const isRunning = this.#slotOfBoard(id)?.channel !== undefined;
      return { id, copy, servant, saved, isRunning };
    });
  }

  /** The copy that was running is stopped, and its slot waits for the new one. */
  takeBoard(account: Account, id: string): TakenBoard {
    this.#queue.drain();
    const taken = this.state.boards.take(account, id);
    const slot = this.#slotOfBoard(id);
    if (slot?.channel) {
      this.#hangUp(slot, CloseCode.moved, MOVED);
      this.#awaitReturn(slot);
    }
    return taken;
  }

  endBoard(account: Account, id: string): void {
    this.#queue.drain();
    this.state.boards.end(this.state.boards.named(account, id));
    const slot = this.#slotOfBoard(id);
    if (slot) {
      this.#free(slot, CloseCode.moved, MOVED);
    }
  }

  /** Reboots a slave, as an operator may. False if there is no such slave. */
  reboot(slaveNumber: number): boolean {
    const slot = this.#slots.find(slaveNumber);
    if (slot) {
      this.#queue.drain();
      this.state.ledger.changeTogether(() => {
        this.state.restart(slot);
        slot.owesReset = true;
      });
      slot.channel?.send(RESET_NOTICE);
    }
    return slot !== undefined;
  }

  /** Frees a slave's slot, as an operator may. False if there is no such slave. */
  disconnect(slaveNumber: number): boolean {
    const slot = this.#slots.find(slaveNumber);
    if (slot) {
      this.#free(slot, CloseCode.dismissed, "The operator has disconnected this terminal.");
    }
    return slot !== undefined;
  }

  /** Answers what is queued, then ends every connection. The slaves' places stay in the file. */
  close(): void {
    if (this.#isClosed) {
      return;
    }
    this.#isClosed = true;
    this.#queue.drain();
    this.state.ledger.settle();
    for (const slot of this.slots) {
      if (this.state.disks.store.database.memory) {
        this.#free(slot, CloseCode.goingAway, STOPPING);
      } else {
        this.#hangUp(slot, CloseCode.goingAway, STOPPING);
      }
    }
    this.state.lostFiles.close();
    this.state.spooler.close();
  }

  /** A slave whose sign-in has ended leaves; one that has lost a right reboots. */
  #reviewAccounts(): void {
    for (const former of this.#formerSlots.list()) {
      if (!this.#accounts.findAdmitted(former.account)) {
        this.#formerSlots.remove(former);
      }
    }
    this.state.boards.review(this.#accounts);
    for (const slot of this.slots) {
      const account = this.#accounts.readmit(slot.account);
      if (!account) {
        this.#free(slot, CloseCode.notSignedIn, SHUT_OUT);
        continue;
      }
      const isDemoted = this.#accounts.hasLostRights(slot.account);
      slot.account = account;
      if (isDemoted) {
        this.reboot(slot.number);
      }
    }
  }

  /** With `former`, for a slave that was put out. */
  #takeSlot(channel: Channel, account: Account, former?: FormerSlot): Slot | undefined {
    const number = this.#slots.numberFor(account, former?.number);
    if (number === undefined) {
      channel.close(
        CloseCode.full,
        `The system is full: all ${SLAVE_COUNT} slaves are in use or kept for others.`,
      );
      return undefined;
    }
    this.#putOut(number);
    const slot = this.#slots.add(number, account, former);
    this.state.ledger.changeTogether(() => {
      this.state.restart(slot);
      if (former) {
        this.#formerSlots.remove(former);
        this.state.grants.replace(slot, former.grants);
      }
    });
    this.state.log.info({ slave: number, account: account.name }, "slave attached");
    return slot;
  }

  #findSlot(channel: Channel, account: Account, resumeKey: string): Slot | undefined {
    const former = this.#formerSlots.find(account.id, resumeKey);
    if (former) {
      return this.#takeSlot(channel, account, former);
    }
    const slot = this.slots.find(
      (candidate) => candidate.hasKey(resumeKey) && candidate.account.id === account.id,
    );
    if (!slot) {
      channel.close(CloseCode.slotLost, "The master no longer keeps this slave's place.");
    } else if (slot.formerDrives) {
      // It dropped while it was settling into a new seat, and will start on that again.
      const grants = this.state.grants.of(slot);
      this.state.ledger.changeTogether(() => {
        this.state.restart(slot);
        this.state.grants.replace(slot, grants);
      });
    }
    return slot;
  }

  #slotOfBoard(id: string): Slot | undefined {
    return this.slots.find((slot) => slot.board?.id === id);
  }

  #receive(slot: Slot, message: Message): void {
    const mostUnanswered = MAX_UNANSWERED_FRAMES + (slot.board ? MAX_UNANSWERED_PIECES : 0);
    const frame = typeof message === "string" ? undefined : decodeFrame(message);
    if (!frame) {
      this.#free(
        slot,
        CloseCode.protocolError,
        "A frame is binary: a serial, 32 bytes of command, and at most 512 of data.",
      );
    } else if (slot.queued >= mostUnanswered) {
      this.#free(
        slot,
        CloseCode.protocolError,
        `More than ${mostUnanswered} frames were unanswered.`,
      );
    } else {
      this.state.activity.count(slot, frame.command);
      if (this.#slots.hasOverdue) {
        makeWayForFrame(this.state, slot, frame);
      }
      this.#queue.add(slot, frame);
    }
  }

  #disconnected(slot: Slot, code: number): void {
    slot.channel = undefined;
    // A tab that closes may have no time to say that its board will be back.
    const isPutAway = code === CloseCode.goingAway && this.state.boards.hasSaved(slot);
    if (DROPS.includes(code) || isPutAway) {
      this.#awaitReturn(slot);
    } else {
      this.#free(slot, code, "It closed its connection.");
    }
  }

  #awaitReturn(slot: Slot): void {
    slot.graceTimer = setTimeout(() => {
      if (slot.isParkable) {
        slot.overdueSince = performance.now();
      } else {
        this.#free(slot, CloseCode.slotLost, "It stayed away.");
      }
    }, GRACE_TIME_MS);
  }

  /** An overdue slave has no connection and no frame in the queue, so nothing need be drained. */
  #putOut(number: number): void {
    const slot = this.#slots.find(number);
    if (!slot?.isOverdue) {
      return;
    }
    const { state } = this;
    const formerDrives = slot.formerDrives ?? describeDrives(state, slot);
    state.ledger.changeTogether(() => {
      this.#formerSlots.add({ ...slot.save(), formerDrives, grants: state.grants.of(slot) });
      state.remove(slot);
      this.#slots.remove(slot);
    });
    state.log.info({ slave: number, account: slot.account.name }, "slave put out");
  }

  #hangUp(slot: Slot, code: number, reason: string): void {
    clearTimeout(slot.graceTimer);
    slot.channel?.close(code, reason);
    slot.channel = undefined;
  }

  #free(slot: Slot, code: number, reason: string): void {
    this.#queue.drain();
    this.#hangUp(slot, code, reason);
    this.#queue.forget(slot);
    this.state.boards.endWithSlot(slot);
    this.state.ledger.changeTogether(() => {
      this.state.remove(slot);
      this.#slots.remove(slot);
    });
    this.state.log.info({ slave: slot.number, account: slot.account.name, reason }, "slave left");
  }
}
