// Text for slaves' screens: from each other, from an operator, and from the master itself. It waits
// in the slave's mailbox; the slave is told, and fetches it with Command 25.
import { RefusedError } from "#disk-store/formats/errors";
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import {
  BLOCK_SIZE,
  IoCode,
  MAX_MESSAGE_LENGTH,
  MESSAGE_SETTINGS,
  textOf,
  type MessageSetting,
} from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { isOperator } from "../../accounts/roles.ts";
import { Lasting } from "../lasting/lasting.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";
import type { ConsoleLog } from "./console-log.ts";
import type { Written } from "./devices.ts";
import { Mailbox, type SavedMailbox } from "./mailbox.ts";

const SEVEN_BITS = 0x7f;
const BELL = "\x07";

interface Recipient {
  readonly mailbox: Mailbox;
  /** It has been told of its messages, and has not fetched since. */
  isTold: boolean;
  /** A guest's setting is kept here, so that it goes with the guest. */
  guestSetting?: MessageSetting;
}

type SavedRecipient = SavedMailbox & Pick<Recipient, "guestSetting"> & { readonly slave: number };

export interface MessageSurroundings {
  readonly store: DiskStore;
  readonly slaves: ReadonlyMap<number, Slave>;
  readonly consoleLog: ConsoleLog;
  readonly now: () => number;
}

/** One line of printable ASCII, from today's text or from a slave's bytes. */
export function plainLine(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\p{Dash}/gu, "-")
    .replace(/[\s\p{Control}]+/gu, " ")
    .replace(/[^ -~]/gu, "?")
    .trim();
}

function nameOf({ account, number }: Slave): string {
  return `${account.name}, slave ${number}`;
}

function settingProperty({ id }: Account): string {
  return `messages-${id}`;
}

export class Messages extends Lasting<SavedRecipient[]> implements Holding {
  readonly #master: MessageSurroundings;
  readonly #recipients = new WeakMap<Slave, Recipient>();

  constructor(master: MessageSurroundings) {
    super();
    this.#master = master;
  }

  settingOf(slave: Slave): MessageSetting {
    const stored = this.#master.store.getProperty(settingProperty(slave.account));
    const setting = MESSAGE_SETTINGS.find((candidate) => candidate === stored);
    return this.#recipient(slave).guestSetting ?? setting ?? "on";
  }

  changeSetting(slave: Slave, setting: MessageSetting): void {
    if (slave.account.role === "guest") {
      this.#recipient(slave).guestSetting = setting;
      this.markChanged();
    } else {
      this.#master.store.setProperty(settingProperty(slave.account), setting);
    }
  }

  refuses(to: Slave, from: Slave): boolean {
    return to !== from && this.settingOf(to) === "off";
  }

  /** Command 14's code for whether a byte would be taken. */
  status(from: Slave, to: Slave): number {
    return this.#recipient(to).mailbox.hasRoomFor(nameOf(from)) ? IoCode.ok : IoCode.notReady;
  }

  /** Command 14's bytes for another's screen. */
  write(from: Slave, to: Slave, bytes: Uint8Array): Written {
    const { mailbox } = this.#recipient(to);
    const isRaw = this.settingOf(to) === "raw";
    const firstLeft = bytes.findIndex((byte) =>
      isRaw
        ? !mailbox.addRaw(String.fromCharCode(byte))
        : !mailbox.addText(nameOf(from), textOf([byte & SEVEN_BITS])),
    );
    this.#noteArrival(to);
    return firstLeft < 0
      ? { code: IoCode.ok, taken: bytes.length }
      : { code: IoCode.notReady, taken: firstLeft };
  }

  /** One whole line, or none of it. Gives Command 14's code. */
  send(from: Slave, to: Slave, text: string): number {
    if (this.refuses(to, from)) {
      return IoCode.notShared;
    }
    const isTaken = this.#recipient(to).mailbox.addLine(nameOf(from), text);
    this.#noteArrival(to);
    return isTaken ? IoCode.ok : IoCode.notReady;
  }

  /** An operator's word to every screen, even those that refuse messages. Gives the slaves reached. */
  broadcast(by: Account, text: string): number[] {
    const line = plainLine(text);
    if (!isOperator({ account: by })) {
      throw new RefusedError("forbidden", "Only an operator may broadcast.");
    }
    if (line === "" || line.length > MAX_MESSAGE_LENGTH) {
      throw new RefusedError("invalid", `A message has 1 to ${MAX_MESSAGE_LENGTH} characters.`);
    }
    this.#master.consoleLog.add({ source: "broadcast", account: by.name, text: line });
    return this.#announce(
      [...this.#master.slaves.values()],
      `BROADCAST from ${by.name}`,
      line + BELL,
    );
  }

  /** The master's own news, for each of an account's screens. */
  inform(accountId: number, speaker: string, text: string): void {
    const slaves = [...this.#master.slaves.values()].filter(
      ({ account }) => account.id === accountId,
    );
    this.#announce(slaves, speaker, plainLine(text));
  }

  fetch(slave: Slave): Uint8Array {
    const bytes = this.#recipient(slave).mailbox.take(BLOCK_SIZE);
    this.markChanged();
    this.remind(slave);
    return bytes;
  }

  /** Tells the slave again of whatever waits, in case a drop or a reset lost the first notice. */
  remind(slave: Slave): void {
    this.#recipient(slave).isTold = false;
    this.#tell(slave);
  }

  /** The slave's unfinished lines on others' screens have ended. */
  endLinesOf(slave: Slave): void {
    for (const other of this.#master.slaves.values()) {
      this.#recipient(other).mailbox.endLineOf(nameOf(slave));
    }
    this.markChanged();
  }

  releaseAll(slave: Slave): void {
    this.endLinesOf(slave);
    this.remind(slave);
  }

  /** Each slave has a mailbox for as long as it has a slot. */
  noteSlavesChanged(): void {
    this.markChanged();
  }

  save(): SavedRecipient[] {
    return [...this.#master.slaves.values()].map((slave) => {
      const { mailbox, guestSetting } = this.#recipient(slave);
      return { slave: slave.number, guestSetting, ...mailbox.save() };
    });
  }

  restore(saved: SavedRecipient[], findSlave: SlaveFinder): void {
    for (const { slave: number, guestSetting, ...mailbox } of saved) {
      const slave = findSlave(number);
      this.#recipient(slave).mailbox.restore(mailbox);
      this.#recipient(slave).guestSetting = guestSetting;
      this.remind(slave);
    }
  }

  /** Gives the slaves that had room. */
  #announce(slaves: readonly Slave[], speaker: string, text: string): number[] {
    const reached = slaves.filter((slave) =>
      this.#recipient(slave).mailbox.addLine(speaker, text, { isNews: true }),
    );
    reached.forEach((slave) => this.#noteArrival(slave));
    return reached.map(({ number }) => number);
  }

  #noteArrival(slave: Slave): void {
    this.markChanged();
    this.#tell(slave);
  }

  #tell(slave: Slave): void {
    const recipient = this.#recipient(slave);
    if (!recipient.isTold && !recipient.mailbox.isEmpty) {
      recipient.isTold = true;
      slave.announceMessages();
    }
  }

  #recipient(slave: Slave): Recipient {
    const recipient = this.#recipients.get(slave) ?? {
      mailbox: new Mailbox(this.#master.now),
      isTold: false,
    };
    this.#recipients.set(slave, recipient);
    return recipient;
  }
}
