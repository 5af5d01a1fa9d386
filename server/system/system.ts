// One whole system: its file, its accounts and its master.
import type { Segment } from "#disk-store/formats/segment-file";
import { breakSeal } from "#disk-store/sqlite/backup";
import { DiskStore } from "#disk-store/sqlite/disk-store";
import type { HardDriveMegabytes } from "#disk-store/sqlite/physical-drives";
import type { Reserve } from "#disk-store/sqlite/reserve";
import type { FaultInjector } from "#disk-store/sqlite/stored-sectors";
import {
  CloseCode,
  HARD_DRIVES,
  type BoardTicket,
  type Channel,
  type ChannelListener,
} from "#protocol";
import { Accounts, type Account } from "../accounts/accounts.ts";
import { SignInGate } from "../accounts/sign-in-gate.ts";
import type { Program } from "../assembler.ts";
import type { Log } from "../log.ts";
import type { ConsoleLog } from "../master/devices/console-log.ts";
import type { Messages } from "../master/devices/messages.ts";
import type { Undeleted, Wanted } from "../master/lost-files/undeleting.ts";
import { Master } from "../master/master.ts";
import { createSegment, tryToGiveHome, type SegmentRequest } from "../master/segments/making.ts";
import type { SpoolOptions } from "../spooler/configuration.ts";
import type { Spooler } from "../spooler/spooler.ts";
import { offerAddedOptions } from "./added-options.ts";
import { AuditTrail } from "./audit-trail.ts";
import { Guests } from "./guests.ts";
import { Menus } from "./menus.ts";
import {
  addSharedMultidos,
  DEFAULT_TURNKEY,
  installSystemFiles,
  layOutNewSystem,
  reinstallSystemFiles,
  type Reinstallation,
  type SharedSectors,
} from "./system-disk.ts";
import { SegmentFiles } from "./transfers.ts";
import { Undeletion } from "./undeleting.ts";

export const OPERATOR_NAME = "operator";

export interface SystemOptions {
  /** The SQLite file, or `IN_MEMORY`. */
  readonly path: string;
  readonly log: Log;
  /** The sizes of drives 5, 6, 7 and 8, or of the first of them. A drive keeps its first size. */
  readonly hardDrives: readonly HardDriveMegabytes[];
  /** Each of these segments is made once. */
  readonly sharedSectors: SharedSectors;
  readonly homeSectors: SharedSectors;
  readonly spool?: SpoolOptions;
  /** Every slave's turnkey command, until the owner changes SLVTKEY. */
  readonly turnkey?: string;
  /** Lets strangers in as guests, until an operator switches that. */
  readonly guests?: boolean;
  /** In place of the release's own. */
  readonly joemast?: Program | undefined;
  readonly now?: () => number;
  readonly reserve?: Reserve;
  readonly isFaulty?: FaultInjector;
}

export class System {
  readonly store: DiskStore;
  readonly accounts: Accounts;
  readonly master: Master;
  readonly guests: Guests;
  readonly signIn: SignInGate;
  readonly audit: AuditTrail;
  readonly #options: SystemOptions;

  /** Opens the file, and makes a ready system if it is new. */
  constructor(options: SystemOptions) {
    const { log, spool, homeSectors, joemast, now = Date.now } = options;
    this.#options = options;
    this.store = new DiskStore(options.path, options.isFaulty, { reserve: options.reserve });
    this.accounts = new Accounts(this.store);
    this.audit = new AuditTrail(this.store.database, this.accounts, log, now);
    this.signIn = new SignInGate(this.accounts);
    const undelete = this.undelete.bind(this);
    const audit = this.audit.recordAtTerminal.bind(this.audit);
    this.master = new Master(
      { store: this.store, log, spool, now, homeSectors, joemast, audit, undelete },
      this.accounts,
    );
    this.guests = new Guests(this.master, this.accounts, now);
    try {
      this.store.evenIfFull("vital", () => this.#prepare());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The oldest of the operators, of whom there is always one. */
  get operator(): Account {
    return this.accounts.operators()[0] as Account;
  }

  /** See `Master.attach`. An account's home segments are made at its first use. */
  attach(
    channel: Channel,
    account: Account,
    resumeKey?: string,
    board?: BoardTicket,
  ): ChannelListener {
    if (account.role === "guest") {
      return this.#attachGuest(channel, account, resumeKey, board);
    }
    this.ensureHomes(account);
    return this.master.attach(channel, account, resumeKey, board);
  }

  /** The MULTIDOS home waits for that system's first use. */
  ensureHomes(account: Account): void {
    for (const kind of ["microdoz", "cpm"] as const) {
      tryToGiveHome(this.master.state, account, kind);
    }
  }

  get menus(): Menus {
    return new Menus(this.master.state);
  }

  /** Gives the names of the files that it has put back. */
  reinstall(scope: Reinstallation): string[] {
    return reinstallSystemFiles(this.master.state, this.#options.turnkey ?? DEFAULT_TURNKEY, scope);
  }

  /** Each terminal that is attached with this account is a new guest's. */
  guest(): Account {
    return this.accounts.named(this.guests.stranger().name);
  }

  get spooler(): Spooler {
    return this.master.state.spooler;
  }

  get messages(): Messages {
    return this.master.state.messages;
  }

  get consoleLog(): ConsoleLog {
    return this.master.state.consoleLog;
  }

  listSegments(): readonly Segment[] {
    return this.master.state.catalogue.list();
  }

  createSegment(request: SegmentRequest): Segment {
    return createSegment(this.master.state, request);
  }

  files(account: Account, segmentName: string): SegmentFiles {
    return new SegmentFiles(this.master.state, account, segmentName);
  }

  /** Brings back erased or overwritten files, and says what became of each. */
  async undelete(account: Account, segmentName: string, wanted: Wanted): Promise<Undeleted[]> {
    return new Undeletion(this.master.state, this.accounts, account, segmentName).run(wanted);
  }

  close(): void {
    this.guests.close();
    this.master.close();
    this.store.close();
  }

  #attachGuest(
    channel: Channel,
    guest: Account,
    resumeKey?: string,
    board?: BoardTicket,
  ): ChannelListener {
    let account: Account;
    try {
      account = this.guests.accountForTerminal(guest, resumeKey);
    } catch (error) {
      this.#options.log.error({ err: error }, "a guest could not be let in");
      channel.close(CloseCode.full, "The system can take no new guest now.");
      return { received: () => undefined, closed: () => undefined };
    }
    return this.master.attach(channel, account, resumeKey, board);
  }

  #prepare(): void {
    const { hardDrives, sharedSectors, turnkey = DEFAULT_TURNKEY } = this.#options;
    for (const [index, drive] of HARD_DRIVES.entries()) {
      const megabytes = hardDrives[index];
      if (megabytes) {
        this.store.drives.addHardDrive(drive, megabytes);
      }
    }
    breakSeal(this.store.database);
    this.accounts.followGuestsSetting(this.#options.guests ?? false);
    if (this.accounts.list().length === 0) {
      this.accounts.add(OPERATOR_NAME, "operator");
      layOutNewSystem(this.master.state, sharedSectors);
    }
    addSharedMultidos(this.master.state, sharedSectors);
    installSystemFiles(this.master.state, turnkey);
    offerAddedOptions(this.master.state);
  }
}
