// One of the master's 16 places for a slave. It outlasts a dropped connection.
import { randomBytes } from "node:crypto";
import {
  encodeNotice,
  MAX_UNANSWERED_FRAMES,
  PROTOCOL_VERSION,
  type Channel,
  type Message,
} from "../../protocol/index.ts";
import type { Account } from "../accounts/accounts.ts";
import type { Slave } from "./slave.ts";

export const RESET_NOTICE = encodeNotice({ type: "reset" });

export class Slot implements Slave {
  readonly number: number;
  account: Account;
  readonly resumeKey = randomBytes(16).toString("hex");
  /** Undefined while the slave is away. */
  channel: Channel | undefined;
  graceTimer: NodeJS.Timeout | undefined;
  /** How many of its frames are in the queue. */
  queued = 0;

  /** The latest answers by serial, for frames that come again after a drop. */
  readonly #answers = new Map<number, Message>();
  #isResuming = false;
  #owesReset = false;

  constructor(number: number, account: Account) {
    this.number = number;
    this.account = account;
  }

  connect(channel: Channel): void {
    clearTimeout(this.graceTimer);
    this.channel = channel;
    this.#isResuming = this.#answers.size > 0;
    channel.send(
      encodeNotice({
        type: "attached",
        version: PROTOCOL_VERSION,
        slave: this.number,
        resume: this.resumeKey,
      }),
    );
    if (this.#owesReset) {
      this.sendReset();
    }
  }

  /** The answer that this frame has had already, if it is being sent again. */
  earlierAnswer(serial: number): Message | undefined {
    const answer = this.#isResuming ? this.#answers.get(serial) : undefined;
    this.#isResuming = answer !== undefined;
    return answer;
  }

  answer(serial: number, message: Message): void {
    this.#answers.set(serial, message);
    const [oldest] = this.#answers.keys();
    if (this.#answers.size > MAX_UNANSWERED_FRAMES && oldest !== undefined) {
      this.#answers.delete(oldest);
    }
    this.channel?.send(message);
  }

  announceMessages(): void {
    this.channel?.send(encodeNotice({ type: "messages" }));
  }

  sendReset(): void {
    this.#owesReset = this.channel === undefined;
    this.channel?.send(RESET_NOTICE);
  }
}
