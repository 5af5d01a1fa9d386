// One of the master's 16 places for a slave. It outlasts a dropped connection, and a restart.
import { randomBytes } from "node:crypto";
import {
  encodeNotice,
  MAX_UNANSWERED_FRAMES,
  PROTOCOL_VERSION,
  UNNUMBERED,
  type BoardTicket,
  type Channel,
  type Message,
} from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import type { FormerDrive, Slave } from "../slave.ts";
import type { Answer } from "./answer-log.ts";
import { RecentAnswers } from "./recent-answers.ts";

export const RESET_NOTICE = encodeNotice({ type: "reset" });

const ID_BYTES = 8;
const KEY_BYTES = 16;

export interface SavedSlot {
  readonly id: string;
  readonly number: number;
  readonly account: number;
  readonly signIn?: string;
  readonly keys: readonly string[];
  readonly owesReset: boolean;
  readonly isParkable?: boolean;
  readonly formerDrives?: readonly (FormerDrive | null)[];
}

function randomHex(bytes: number): string {
  return randomBytes(bytes).toString("hex");
}

export class Slot implements Slave {
  readonly number: number;
  /** Tells this slave's stored answers from those of others that have had its number. */
  readonly id: string;
  board: BoardTicket | undefined;
  /** Undefined while the slave is away. */
  channel: Channel | undefined;
  graceTimer: NodeJS.Timeout | undefined;
  /** When the grace time ran out, on the host's steady clock. */
  overdueSince: number | undefined;
  /** It has asked for its place to be kept beyond the grace time. */
  isParkable = false;
  formerDrives: Slave["formerDrives"];
  /** How many of its frames are in the queue. */
  queued = 0;

  readonly #onChange: () => void;
  #account: Account;
  #owesReset = false;
  /** Resume keys, newest first. The slave has one of them: a drop can lose the news of the others. */
  #keys: readonly string[];
  readonly #answers = new RecentAnswers();
  /** How many of those, the newest, are not in the system's file. */
  #unrecorded = 0;
  #isResuming = false;

  constructor(
    number: number,
    account: Account,
    onChange: () => void,
    saved?: SavedSlot,
    answers: Answer[] = [],
  ) {
    this.number = number;
    this.#account = account;
    this.id = saved?.id ?? randomHex(ID_BYTES);
    this.#onChange = onChange;
    this.#keys = saved?.keys ?? [randomHex(KEY_BYTES)];
    answers.forEach(([serial, message]) => this.remember(serial, message));
    this.markRecorded();
    if (saved) {
      this.restore(saved);
    }
  }

  get isOverdue(): boolean {
    return this.overdueSince !== undefined;
  }

  get account(): Account {
    return this.#account;
  }

  /** The slot belongs to the sign-in that connected to it last. */
  set account(account: Account) {
    const isNewSignIn = account.signIn !== this.#account.signIn;
    this.#account = account;
    if (isNewSignIn) {
      this.#onChange();
    }
  }

  /** It was rebooted from outside, and has not yet shown that it heard. */
  get owesReset(): boolean {
    return this.#owesReset;
  }

  set owesReset(isOwed: boolean) {
    this.#owesReset = isOwed;
    this.#onChange();
  }

  get resumeKey(): string {
    return this.#keys[0] ?? "";
  }

  hasKey(key: string): boolean {
    return this.#keys.includes(key);
  }

  changeKey(): void {
    this.#keys = [randomHex(KEY_BYTES), ...this.#keys.slice(0, MAX_UNANSWERED_FRAMES)];
    this.#onChange();
    this.channel?.send(encodeNotice({ type: "rekey", resume: this.resumeKey }));
  }

  keepPlace(): void {
    this.isParkable = true;
    this.formerDrives = undefined;
    this.#onChange();
  }

  save(): SavedSlot {
    const { id, number, account, owesReset, isParkable, formerDrives } = this;
    return {
      id,
      number,
      account: account.id,
      signIn: account.signIn,
      keys: this.#keys,
      owesReset,
      isParkable,
      formerDrives,
    };
  }

  /** Keys are not taken back: the slave may have heard of the newest. */
  restore({ owesReset, isParkable = false, formerDrives }: SavedSlot): void {
    this.#owesReset = owesReset;
    this.isParkable = isParkable;
    this.formerDrives = formerDrives;
  }

  connect(channel: Channel): void {
    clearTimeout(this.graceTimer);
    this.overdueSince = undefined;
    this.channel = channel;
    const [lastSerial = 0] = this.#answers.newest(1)[0] ?? [];
    this.#isResuming = this.#answers.size > 0;
    channel.send(
      encodeNotice({
        type: "attached",
        version: PROTOCOL_VERSION,
        slave: this.number,
        resume: this.resumeKey,
        newSeatAfter: this.formerDrives && lastSerial,
      }),
    );
    if (this.owesReset) {
      channel.send(RESET_NOTICE);
    }
  }

  /** The answer that this frame has had already, if it is being sent again. */
  earlierAnswer(serial: number): Message | undefined {
    if (serial === UNNUMBERED) {
      return undefined;
    }
    const answer = this.#isResuming ? this.#answers.find(serial) : undefined;
    this.#isResuming = answer !== undefined;
    return answer;
  }

  remember(serial: number, message: Message): void {
    if (serial !== UNNUMBERED) {
      this.#answers.add(serial, message);
      this.#unrecorded = Math.min(this.#unrecorded + 1, this.#answers.size);
    }
  }

  announceMessages(): void {
    this.channel?.send(encodeNotice({ type: "messages" }));
  }

  unrecordedAnswers(): Answer[] {
    return this.#answers.newest(this.#unrecorded);
  }

  markRecorded(): void {
    this.#unrecorded = 0;
  }
}
